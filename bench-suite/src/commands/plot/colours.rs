//! The options that choose the colours of maps.

use fgt_plot::{ColourMap, Scale};

use crate::figures::plot::Colouring;

#[derive(clap::Args)]
#[command(next_help_heading = "Colours")]
pub(super) struct ColourOptions {
    /// The colour map: viridis, magma, cividis, gray, coolwarm, RdBu, or another from
    /// docs/figures.md. Add _r to a name to reverse the map [default: viridis, or blue-red centred
    /// on zero for details and for signals of both signs]
    #[arg(long, alias = "colourmap", value_name = "NAME")]
    colormap: Option<ColourMap>,
    /// The values at the two ends of the colour bar [default: the range of the values, without
    /// outliers]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = limits)]
    limits: Option<Scale>,
    /// Use one colour scale and one colour bar for all panels
    #[arg(long)]
    shared_scale: bool,
}

impl ColourOptions {
    pub(super) fn get(&self) -> Colouring {
        Colouring { colours: self.colormap, limits: self.limits, is_shared: self.shared_scale }
    }
}

fn limits(text: &str) -> Result<Scale, String> {
    let number = |text: &str| text.trim().parse().ok();
    let pair = text.split_once(',').and_then(|(low, high)| number(low).zip(number(high)));
    let (low, high) = pair.ok_or("must be two numbers, such as -1,2.5")?;
    Scale::between(low, high).map_err(|error| error.to_string())
}
