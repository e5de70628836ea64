//! The x86-64 and i386 targets of burgcc.
