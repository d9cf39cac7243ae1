"""Is a compiled circuit equal to its original? Shares no code with the compiler."""
