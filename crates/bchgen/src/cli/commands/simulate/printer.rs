//! Prints what comes out of the core.

use std::rc::Rc;

use bchgen_code::{unweave, weave};
use bchgen_verify::{DecoderDriver, Interface, Outcome};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::error::Result;
use crate::formats::words::{Placement, Reader, Row, Shape, Style, Tally, Writer};

/// The fields of the status that `--statistics` adds.
const STATISTICS: [&str; 2] = ["bits_set", "bits_cleared"];

pub(super) struct Printer<'a> {
    interface: &'a Interface,
    pub(super) writer: Writer,
    pub(super) tally: Tally,
    pub(super) placement: Option<Rc<Placement>>,
    /// The frames so far.
    printed: u64,
    /// The sum of each of [`STATISTICS`], once a word has had them.
    totals: Option<[u64; 2]>,
    json: bool,
}

/// A `--json` row, with the keys that only some cores have.
#[derive(Serialize)]
struct CoreRow<'a> {
    #[serde(flatten)]
    row: Row<'a>,
    #[serde(flatten)]
    extras: Map<String, Value>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        interface: &'a Interface,
        style: Style,
        json: bool,
        reader: Option<&mut Reader>,
    ) -> Self {
        let shape = if interface.emits_codeword && !interface.lists_errors() {
            Shape::codewords
        } else {
            Shape::messages
        };
        let placement = reader.as_deref().and_then(Reader::placement);
        let assembler = reader.filter(|_| !json).and_then(Reader::assembler);
        let writer = Writer::new(style, shape(&interface.codes[0], interface.interleave), assembler);
        Self { interface, writer, tally: Tally::default(), placement, printed: 0, totals: None, json }
    }

    pub(super) fn print_all(&mut self, driver: &mut DecoderDriver) -> Result {
        std::iter::from_fn(|| driver.fetch()).try_for_each(|outcome| self.print(outcome))
    }

    pub(super) fn print(&mut self, Outcome { frame, mut symbols, statuses, syndrome }: Outcome) -> Result {
        let Interface { codes, interleave, emits_codeword, .. } = self.interface;
        let code = &codes[frame.code];
        let mut counts: Vec<_> = statuses.iter().map(|&status| self.interface.count(status)).collect();
        let blanks: Vec<_> =
            statuses.iter().map(|&status| self.interface.status_field(status, "blank") == Some(1)).collect();
        let placement = self.placement.clone();
        let slot = placement.as_deref().map(|placement| placement.slot(self.printed));
        self.printed += 1;
        // The core knows nothing of what a layout does not store, or of what a short word was lengthened by.
        let added = slot.map_or(0, |slot| frame.symbols.len() / interleave - slot.code().length());
        if let Some(slot) = slot {
            for (number, word) in unweave(&symbols, *interleave).iter().enumerate() {
                counts[number].take_if(|_| !blanks[number] && slot.is_contradicted_by(word, number, added));
            }
        }
        counts.iter().zip(&blanks).for_each(|(&count, &is_blank)| self.tally.count(count, is_blank));
        let failed = counts.contains(&None);
        if failed {
            // The circuit's data for a failed word is unspecified, so that word is printed as it came.
            let mut words = unweave(&symbols, *interleave);
            for ((word, received), count) in
                words.iter_mut().zip(unweave(&frame.symbols, *interleave)).zip(&counts)
            {
                if count.is_none() {
                    *word = if *emits_codeword { received } else { code.message(&received) };
                }
            }
            symbols = weave(&words);
        }
        let whole = symbols;
        let symbols = &whole[added * interleave..];
        let code = slot.map_or(code, |slot| slot.code());
        let mut extras = self.count_bits(&statuses);
        let message = || {
            weave(&unweave(symbols, *interleave).iter().map(|word| code.message(word)).collect::<Vec<_>>())
        };
        match (self.json, self.interface.lists_errors()) {
            (false, false) => return self.writer.write(symbols, failed),
            // The list has been applied, as a controller would apply it to its own copy of the data.
            (false, true) => return self.writer.write(&message(), failed),
            (true, false) => {}
            (true, true) => {
                let list = self.interface.differences(&frame.symbols, &whole).into_iter();
                let list =
                    list.map(|(index, pattern)| json!({ "index": index, "pattern": pattern.to_string() }));
                extras.insert("errors".into(), if failed { Value::Null } else { list.collect() });
            }
        }
        let blank = || if let [only] = blanks[..] { only.into() } else { blanks.into() };
        extras.extend(code.blank_limit().map(|_| ("blank".into(), blank())));
        extras.extend(syndrome.map(|symbols| ("syndrome".into(), symbols.into())));
        extras.extend((codes.len() > 1).then(|| ("tid".into(), frame.id.into())));
        if *emits_codeword {
            self.writer.write_json(&CoreRow { row: Row::new(failed, Some(symbols), &message()), extras })
        } else {
            self.writer.write_json(&CoreRow { row: Row::new(failed, None, symbols), extras })
        }
    }

    /// Adds a frame's statistics to the totals, and gives them as keys: a number, or a list with one for each word.
    fn count_bits(&mut self, statuses: &[u64]) -> Map<String, Value> {
        let mut keys = Map::new();
        for (index, name) in STATISTICS.into_iter().enumerate() {
            let values: Option<Vec<u64>> =
                statuses.iter().map(|&status| self.interface.status_field(status, name)).collect();
            let Some(values) = values else { continue };
            self.totals.get_or_insert_default()[index] += values.iter().sum::<u64>();
            keys.insert(name.into(), if let [only] = values[..] { only.into() } else { values.into() });
        }
        keys
    }

    /// A line that sums up the statistics, if the core has them.
    pub(super) fn statistics(&self) -> Option<String> {
        let [set, cleared] = self.totals?;
        Some(format!("bits corrected: {set} from 0 to 1, {cleared} from 1 to 0"))
    }
}
