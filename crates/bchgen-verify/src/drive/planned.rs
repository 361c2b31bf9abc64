//! The interface that a plan promises.

use bchgen_cores::{Emit, OnFail, Plan};

use super::{CoreKind, Interface, Promise};

impl Interface {
    /// The ports of one of a plan's cores.
    pub fn planned(plan: &Plan, core: CoreKind) -> Self {
        let (options, is_decoder) = (plan.options(), core == CoreKind::Decoder);
        let promise = |id| match core {
            CoreKind::Encoder => Promise {
                latency: Some(plan.encoder_latency(id)),
                interval: plan.encoder_interval(id),
                least_interval: plan.variable_length().then_some(1),
            },
            CoreKind::Decoder => Promise {
                latency: Some(plan.latency(id)),
                interval: plan.word_interval(id),
                least_interval: plan.variable_length().then(|| plan.least_interval(id)),
            },
        };
        Self {
            core,
            codes: plan.codes().to_vec(),
            promises: (0..plan.codes().len()).filter(|_| !options.takes_whole_words()).map(promise).collect(),
            lanes: (0..options.width).map(|index| plan.lane(index)).collect(),
            interleave: options.interleave,
            emits_codeword: !is_decoder || options.emit != Emit::Message,
            parity_only: !is_decoder && options.parity_only,
            index_bits: if is_decoder { plan.index_bits() } else { 0 },
            keeps_original: options.on_fail == OnFail::Original,
            erasures: is_decoder && options.erasures,
            status_bits: if is_decoder { plan.status_bits() } else { 0 },
            status_fields: if is_decoder { plan.status_fields() } else { Vec::new() },
            tag_bits: options.tag_bits.unwrap_or(0),
            backpressure: !options.no_backpressure,
            strict_axi: options.strict_axi,
            packed: options.packed,
            whole_words: options.takes_whole_words(),
            stages: if is_decoder { plan.decoder_stages() } else { plan.encoder_stages() },
            syndrome: is_decoder && options.syndrome,
            leeway: None,
        }
    }
}
