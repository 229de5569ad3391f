"""Reading LLVM: LLVM itself vouches for a module, and a parser keeps what LLVM would drop."""
