export Std.Core.Complex;
