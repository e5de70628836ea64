//! The retargetable back end of burgcc.
