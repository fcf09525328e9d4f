//! Codes on the curve's points, which run on the ECFFT.

mod layout;
mod recovery;

pub(super) use layout::CurveLayout;
pub(super) use recovery::Recovery;
