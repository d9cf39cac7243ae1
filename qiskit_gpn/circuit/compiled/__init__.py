"""Read a compiled circuit back as CX gates and rotations, whoever compiled it."""
