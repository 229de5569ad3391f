"""Reading LLVM: LLVM itself vouches for a module, and a parser retains what LLVM would drop."""
