//! The third tier: whole words, from port to port.
//!
//! An encoder is linear, so its normal form settles every message at once. A decoder is not, but the message
//! cancels out of its syndromes. Once that is shown of the gates, only the error patterns are left to try.

use std::collections::HashMap;

use bchgen_code::Code;
use bchgen_host::text::counted;
use bchgen_rtl::LANES;
use bchgen_verify::{CoreKind, Damage, Error, Interface, Numbered, Patterns};

use super::field::Arithmetic;
use super::transaction::{Transaction, check_size};
use super::trial::Trial;
use super::{ODD_CHARACTERISTIC, Prover, all_cases};
use crate::logic::{Attempt, Deadline, Graph, Lit, Memories, Netlist, Run, Stop, Sweep, Verdict, cancels};

/// No processor core tries more patterns a second than this, so more are not worth unrolling for.
const BEST_RATE: f64 = 2e7;
/// The batches that are tried with random messages, before a SAT solver is asked.
const RANDOM_BATCHES: u64 = 256;
/// A code with more lengths than this is proved at its shortest and its longest.
const MOST_LENGTHS: usize = 16;

pub(super) fn claims(prover: &mut Prover) -> Result<(), Error> {
    let decoder = &prover.subject.decoder;
    if decoder.codes[0].field().characteristic() != 2 {
        return prover.leave_open("every word is encoded and decoded rightly", ODD_CHARACTERISTIC);
    }
    each_word(prover, CoreKind::Encoder, "every message gives its codeword", encodes)?;
    let errors = match &decoder.codes[..] {
        [code] => format!("up to {}", counted(code.corrected_errors() as u64, "error")),
        [code, ..] if code.error_limit().is_some() => "errors within the limit".into(),
        [code, ..] if code.punctured() > 0 => "errors within the distance".into(),
        _ => "up to t errors".into(),
    };
    let blank_limit = decoder.codes[0].blank_limit();
    let unless = if blank_limit.is_some() { ", unless that makes it blank" } else { "" };
    let statement = format!("every codeword with {errors} is corrected, and they are counted{unless}");
    each_word(prover, CoreKind::Decoder, &statement, |case| decodes(case, Damage::Correctable))?;
    if decoder.erasures {
        let statement = "every codeword with erasures and errors within the distance is corrected";
        each_word(prover, CoreKind::Decoder, statement, |case| decodes(case, Damage::Erasures))?;
    }
    let (code, one_more) = (&decoder.codes[0], decoder.codes[0].corrected_errors() + 1);
    let is_covered =
        |other: &Code| other.corrected_errors() + 1 == one_more && 2 * one_more <= distance(other);
    if (decoder.whole_words || code.error_limit().is_some()) && decoder.codes.iter().all(is_covered) {
        let kept = if decoder.keeps_original { ", and passed on as it came" } else { "" };
        let statement =
            format!("every codeword with {} is flagged{kept}{unless}", counted(one_more as u64, "error"));
        each_word(prover, CoreKind::Decoder, &statement, |case| decodes(case, Damage::Beyond))?;
    }
    if let Some(zeros) = blank_limit {
        let statement =
            format!("every word with up to {} is blank, and they are counted", counted(zeros as u64, "zero"));
        each_word(prover, CoreKind::Decoder, &statement, fills_blank)?;
    }
    if decoder.syndrome {
        each_word(prover, CoreKind::Decoder, "every word gives its `syndrome`", logs_syndrome)?;
    }
    Ok(())
}

/// The least distance between two words as they are sent. An extension bit makes an odd one even.
fn distance(code: &Code) -> usize {
    (if code.extended() { code.d().next_multiple_of(2) } else { code.d() }) - code.punctured()
}

/// One code, at one length and one place in a frame.
#[derive(Clone, Copy)]
struct Case<'a> {
    netlist: &'a Netlist,
    interface: &'a Interface,
    id: usize,
    code: &'a Code,
    slot: usize,
    deadline: Deadline,
}

impl<'a> Case<'a> {
    fn transaction(&self, symbols: Vec<Lit>, erased: Vec<Lit>) -> Transaction<'a> {
        Transaction {
            interface: self.interface,
            id: self.id,
            code: self.code,
            slot: self.slot,
            symbols,
            erased,
        }
    }
}

fn each_word(
    prover: &mut Prover,
    core: CoreKind,
    statement: &str,
    proof: impl Fn(Case) -> Attempt<Verdict>,
) -> Result<(), Error> {
    if prover.skips_shared_beats(core, &format!("{core}: {statement}")) {
        return Ok(());
    }
    let interface = prover.interface(core);
    let (codes, scope) = lengths(interface);
    prover.claim(format!("{core}: {statement}{scope}"), |prover| {
        let netlist = &prover.netlist(core, Memories::Kept)?;
        let cases = codes.len() * interface.interleave;
        let verdict = all_cases((0..cases).map(|index| {
            let (&(id, ref code), slot) =
                (&codes[index / interface.interleave], index % interface.interleave);
            let deadline = prover.deadline.share((cases - index) as u32);
            proof(Case { netlist, interface, id, code, slot, deadline })
        }))?;
        Ok(match verdict {
            // Each length has its own number of patterns.
            Verdict::Proved(methods)
                if methods.matches("patterns").count() > 2 && interface.variable_length() =>
            {
                Verdict::Proved("all patterns, for any message".into())
            }
            verdict => verdict,
        })
    })
}

/// Each id with its code at each length that is proved, and the words that say which those are.
fn lengths(interface: &Interface) -> (Vec<(usize, Code)>, &'static str) {
    let (codes, step) = (interface.codes.iter().enumerate(), interface.message_step());
    if !interface.variable_length() {
        return (codes.map(|(id, code)| (id, code.clone())).collect(), "");
    }
    let all: Vec<_> =
        codes.flat_map(|(id, code)| (step..=code.k()).step_by(step).map(move |k| (id, k))).collect();
    let is_few = all.len() <= MOST_LENGTHS;
    let chosen = all.into_iter().filter(|&(id, k)| is_few || k == step || k == interface.codes[id].k());
    let scope = if is_few { ", at every length" } else { ", at the shortest and the longest length" };
    (chosen.map(|(id, k)| (id, interface.shortened(id, k))).collect(), scope)
}

/// By the code's definition: less its mask, the word begins with the message and vanishes at each root.
fn encodes(case: Case) -> Attempt<Verdict> {
    check_size(case.netlist, case.interface, case.id)?;
    let (code, mut run) = (case.code, Run::new(case.netlist));
    let (arithmetic, bits) = (Arithmetic(code), code.symbol_bits());
    let message = run.graph.inputs(code.k() * bits);
    let sent = case.transaction(message.clone(), Vec::new()).run(&mut run, case.deadline)?.symbols;
    let unsent = case.interface.unsent_symbols(code);
    let sent =
        [run.graph.xor_words(&message[..unsent * bits], &arithmetic.symbols(&code.mask()[..unsent])), sent]
            .concat();
    let word = run.graph.xor_words(&sent, &arithmetic.symbols(code.mask()));
    run.equate(
        "the codeword that ends here does not begin with its message",
        &word[..message.len()],
        &message,
    );
    if code.punctured() > 0 {
        // What is sent has no roots, so it is held to the software's encoder.
        let due = codeword(&mut run.graph, code, &message);
        run.equate("the parity that ends here is wrong", &sent, &due);
        return run.conclude(case.deadline);
    }
    // A word that vanishes at a root does so at its conjugates.
    for power in code.root_cosets().iter().map(|coset| coset[0] as i64) {
        case.deadline.left()?;
        let factor = |index| code.beta(power * (code.n() - 1 - index) as i64);
        let value = arithmetic.weigh(&mut run.graph, &word[..code.n() * bits], factor);
        run.forbid(format_args!("the codeword that ends here is not zero at beta^{power}"), value);
    }
    if code.extended() {
        let is_odd = word.iter().fold(Lit::LOW, |sum, &bit| run.graph.xor(sum, bit));
        run.forbid("the codeword that ends here has odd parity", vec![is_odd]);
    }
    run.conclude(case.deadline)
}

/// The codeword of any message, as a sum of those of the messages with one bit set.
fn codeword(graph: &mut Graph, code: &Code, message: &[Lit]) -> Vec<Lit> {
    let (arithmetic, bits) = (Arithmetic(code), code.symbol_bits());
    let mask = arithmetic.symbols(code.mask());
    let mut word = mask.clone();
    for (index, &bit) in message.iter().enumerate() {
        let mut unit = vec![0; code.k()];
        unit[index / bits] = 1 << (index % bits);
        let row = arithmetic.symbols(&code.encode(&unit).expect("it has k symbols of the alphabet"));
        for place in (0..word.len()).filter(|&place| row[place] != mask[place]) {
            word[place] = graph.xor(word[place], bit);
        }
    }
    word
}

/// Of any word at all, however far from a codeword.
fn logs_syndrome(case: Case) -> Attempt<Verdict> {
    let (code, mut run) = (case.code, Run::new(case.netlist));
    let (bits, message_bits) = (code.symbol_bits(), code.k() * code.symbol_bits());
    let (message, difference) =
        (run.graph.inputs(message_bits), run.graph.inputs(code.parity_length() * bits));
    let sent = codeword(&mut run.graph, code, &message);
    let received = run.graph.xor_words(&sent, &[Lit::number(message_bits, 0), difference.clone()].concat());
    case.transaction(received, Vec::new()).run(&mut run, case.deadline)?;
    run.expect("syndrome", &difference.chunks(bits).rev().flatten().copied().collect::<Vec<_>>())?;
    run.conclude(case.deadline)
}

/// The patterns with their numbers, and their count in words, unless no machine could try them in time.
fn within_reach(patterns: &Patterns, deadline: Deadline) -> Attempt<(Numbered, String)> {
    let count = patterns.describe_count();
    let most = deadline.left()?.as_secs_f64() * BEST_RATE * rayon::current_num_threads() as f64;
    let numbered = patterns.numbered().filter(|numbered| numbered.count() as f64 <= most);
    Ok((numbered.ok_or_else(|| Stop::open(format!("{count} patterns are out of reach")))?, count))
}

/// A blank word has no message, so trying its zeros is all that it takes.
fn fills_blank(case: Case) -> Attempt<Verdict> {
    let (length, deadline) = (case.code.length(), case.deadline);
    let (patterns, count) = within_reach(&Patterns::blank(case.code), deadline)?;
    check_size(case.netlist, case.interface, case.id)?;

    let mut run = Run::new(case.netlist);
    let zeros = run.graph.inputs(length);
    let mut status = [vec![Lit::LOW], run.graph.count(&zeros)].concat();
    status.resize(1 + case.interface.count_bits(), Lit::LOW);
    status.push(Lit::HIGH);
    let received = zeros.iter().map(|&zero| !zero).collect();
    let reply = case.transaction(received, Lit::number(length, 0)).run(&mut run, deadline)?;
    run.equate(
        "a blank word ends that is not all ones",
        &reply.symbols,
        &vec![Lit::HIGH; reply.symbols.len()],
    );
    run.equate("a blank word ends with the wrong {blank, count, fail}", &reply.status, &status);

    let flags = run.forbidden()?;
    let root = run.graph.any(&flags);
    if !cancels(&run.graph, &flags, &zeros) {
        let has_more = run.graph.more_than(case.code.blank_limit().unwrap_or(0), &zeros);
        let root = run.graph.and(root, !has_more);
        return run.solve(root, deadline);
    }
    let places: HashMap<_, _> = zeros.iter().enumerate().map(|(place, &input)| (input, place)).collect();
    let sweep = Sweep::new(&run.graph, root, |input| places.contains_key(&input));
    let batches = patterns.count().div_ceil(LANES as u64);
    match (Trial { sweep, patterns, places, length, bits: 1 }).all(batches, &count, deadline)? {
        Some(high) => run.refute(&high),
        None => Ok(Verdict::Proved(format!("all {count} patterns"))),
    }
}

/// With [`Damage::Beyond`] every pattern must fail, so the distance must cover them.
fn decodes(case: Case, damage: Damage) -> Attempt<Verdict> {
    let (code, deadline) = (case.code, case.deadline);
    let patterns = match damage {
        Damage::Correctable => Patterns::correctable(code),
        Damage::Erasures => Patterns::with_erasures(code),
        Damage::Beyond => Patterns::beyond(code),
    };
    let (numbered, count) = within_reach(&patterns, deadline)?;
    check_size(case.netlist, case.interface, case.id)?;

    let (mut run, bits, length) = (Run::new(case.netlist), code.symbol_bits(), code.length());
    let graph = &mut run.graph;
    let (message, errors) = (graph.inputs(code.k() * bits), graph.inputs(length * bits));
    let erased = if damage == Damage::Erasures { graph.inputs(length) } else { Lit::number(length, 0) };
    let sent = codeword(graph, code, &message);
    let wrong: Vec<_> = errors.chunks(bits).map(|error| graph.any(error)).collect();
    let (received, status) =
        (graph.xor_words(&sent, &errors), [vec![Lit::LOW], graph.count(&wrong)].concat());
    let zeros: Vec<_> = received.iter().map(|&bit| !bit).collect();
    let is_written = code.blank_limit().map_or(Lit::HIGH, |limit| graph.more_than(limit, &zeros));
    let reply = case.transaction(received, erased.clone()).run(&mut run, deadline)?;
    let due = if case.interface.emits_codeword { &sent } else { &message };
    if damage == Damage::Beyond {
        run.equate_if(
            "a word that cannot be corrected lacks `fail`, or has a count",
            is_written,
            &reply.status,
            &[Lit::HIGH],
        );
        if case.interface.keeps_original {
            let original = run.graph.xor_words(due, &errors[..due.len()]);
            run.equate_if("a word that failed was changed", is_written, &reply.symbols, &original);
        }
    } else {
        run.equate_if("a word ends that was not corrected rightly", is_written, &reply.symbols, due);
        run.equate_if("a word ends with the wrong {count, fail}", is_written, &reply.status, &status);
    }

    let (flags, varied) = (run.forbidden()?, [&errors[..], &erased].concat());
    let (is_free_of_message, root) = (cancels(&run.graph, &flags, &varied), run.graph.any(&flags));
    let places: HashMap<_, _> = varied.iter().enumerate().map(|(place, &input)| (input, place)).collect();
    let sweep = Sweep::new(&run.graph, root, |input| !is_free_of_message || places.contains_key(&input));
    let trial = Trial { sweep, patterns: numbered, places, length, bits };
    let batches = trial.patterns.count().div_ceil(LANES as u64);
    if is_free_of_message {
        return match trial.all(batches, &count, deadline)? {
            Some(high) => run.refute(&high),
            None => Ok(Verdict::Proved(format!("all {count} patterns, for any message"))),
        };
    }
    let mut scratch = trial.sweep.scratch();
    let mut sample = (0..batches).step_by(batches.div_ceil(RANDOM_BATCHES).max(1) as usize);
    if let Some(high) = sample.find_map(|batch| trial.batch(&mut scratch, batch)) {
        return run.refute(&high);
    }
    let applies = is_among(&mut run.graph, code, damage, &wrong, &erased);
    let root = run.graph.and(root, applies);
    run.solve(root, deadline.share(2))
}

/// Whether a pattern is of the kind `damage`, given which of its symbols are wrong and which are erased.
fn is_among(graph: &mut Graph, code: &Code, damage: Damage, wrong: &[Lit], erased: &[Lit]) -> Lit {
    let errors: Vec<_> =
        wrong.iter().zip(erased).map(|(&wrong, &erased)| graph.and(wrong, !erased)).collect();
    let has_too_many = graph.more_than(code.corrected_errors(), &errors);
    if damage == Damage::Beyond {
        let has_yet_more = graph.more_than(code.corrected_errors() + 1, &errors);
        return graph.and(has_too_many, !has_yet_more);
    }
    // An error takes two of the distance, and an erasure one.
    let is_too_far = graph.more_than(code.d() - 1 - code.punctured(), &[&errors, &errors, erased].concat());
    graph.and(!has_too_many, !is_too_far)
}
