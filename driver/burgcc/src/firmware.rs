//! Programs for bare machines: where their parts lie in memory, what the start-up code must do about
//! that, and the images and reports that are made of them.
//!
//! A [`Map`](map::Map) says what memory there is. The linker lays a program out by it through a
//! script, and where there is no linker `flat` does that to the text. Either gives a [`Placed`]
//! program, which is checked against the map.

mod elf;
mod flat;
mod image;
mod linked;
mod map;
mod objects;
mod piece;
mod request;
mod reset;
mod script;

pub(crate) use self::flat::{assembly, program};
pub(crate) use self::image::Format;
pub(crate) use self::linked::link;
use self::map::{Map, Section};
pub(crate) use self::objects::{gather, object};
pub(crate) use self::piece::{Piece, words};
pub(crate) use self::request::{Request, region};
pub(crate) use self::reset::{RESET, START, fullest_routine, plain_startup};
use crate::error::{Error, Result, tell};
use crate::output;
use crate::session::Session;

/// A program whose every part has its address.
pub(crate) struct Placed {
    map: Map,
    sections: Vec<Section>,
    entry: u64,
    /// What a loader or a ROM must hold: stretches of octets, each with its address. `None` if the
    /// target's executable does not show them.
    contents: Option<Vec<(u64, Vec<u8>)>>,
}

impl Placed {
    /// Prints the summary, if that is asked for.
    fn report(&self, request: &Request) -> Result {
        match request.shows_usage {
            true => output::print(self.map.summary(&self.sections)),
            false => Ok(()),
        }
    }

    pub fn image(&self, session: &Session, format: Format) -> Result<Vec<u8>> {
        let mut contents = self.contents.clone().ok_or(Error::fault(
            "this target's executable is no bare image, so '--emit' cannot make one of it",
        ))?;
        if matches!(format, Format::Binary | Format::Words) {
            contents.retain(|&(address, _)| {
                let apart = self.map.memory_apart(address);
                if let Some(name) = apart.filter(|_| !session.call.warnings.is_silent()) {
                    tell(format_args!(
                        "burgcc: warning: the section '{name}' lies in another memory, \
                         and so is left out of this image\n"
                    ));
                }
                apart.is_none()
            });
        }
        let image = image::Image {
            contents: &contents,
            entry: self.entry,
            layout: &session.layout,
        };
        image.encode(format, session.call.linking.memh_width)
    }
}
