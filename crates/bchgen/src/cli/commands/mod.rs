//! One file a command. Each has an `Args` with a `run`, and a `--help` that ends with examples.

use clap::Subcommand;

use crate::error::Result;

mod ber;
mod completions;
mod decode;
mod encode;
mod generate;
mod identify;
mod info;
mod list;
mod man;
mod prove;
mod simulate;
mod soak;
mod synth;
mod vectors;
mod verify;

#[derive(Subcommand)]
pub(crate) enum Command {
    Generate(generate::Args),
    Verify(Box<verify::Args>),
    Simulate(simulate::Args),
    Vectors(vectors::Args),
    Prove(prove::Args),
    Encode(encode::Args),
    Decode(decode::Args),
    Identify(identify::Args),
    Synth(synth::Args),
    Ber(ber::Args),
    Info(info::Args),
    List(list::Args),
    Completions(completions::Args),
    Man(man::Args),
    Soak(soak::Args),
}

impl Command {
    pub(crate) fn run(self) -> Result {
        match self {
            Self::Generate(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Simulate(args) => args.run(),
            Self::Vectors(args) => args.run(),
            Self::Prove(args) => args.run(),
            Self::Encode(args) => args.run(),
            Self::Decode(args) => args.run(),
            Self::Identify(args) => args.run(),
            Self::Synth(args) => args.run(),
            Self::Ber(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::List(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Man(args) => args.run(),
            Self::Soak(args) => args.run(),
        }
    }
}
