//! The table of presets. Each triple is (n, k, d).

use super::Preset;
use crate::Basis;

const CCSDS_TM: &str = "CCSDS 131.0-B";
const CCSDS_TM_NOTE: &str = "Every symbol is in the dual basis. Give --interleave for a frame, and --k for \
    virtual fill. Not included: randomizer, sync marker.";
const DVB_S2_NOTE: &str = "Not included: baseband scrambler, inner LDPC code.";
const ETHERNET_NOTE: &str =
    "Symbols are serialised from bit 0. Not included: transcoding, spreading over lanes.";
const MEMORY: &str = "none (memory ECC)";
const P25: &str = "TIA-102.BAAA";
const P25_HAMMING_NOTE: &str = "Not included: the (10,6) Hamming code around each 6-bit symbol.";
const UAT_NOTE: &str = "The field of CCSDS, with consecutive powers of alpha as roots and plain symbols.";
const SECDED_NOTE: &str =
    "One error is corrected and two are detected. The check bits differ from a Hsiao code's.";

#[rustfmt::skip]
pub(super) const PRESETS: &[Preset] = &[
    bch("pocsag", 0x25, (31, 21, 5)).extended()
        .source("ITU-R M.584-2", "Even parity makes 32 bits. Not included: preamble, batches."),
    bch("qr-format", 0x13, (15, 5, 7)).masked("5412")
        .source("ISO/IEC 18004:2006", "The format information of a QR code; all 15 bits are masked."),
    rs("dvb-t", 0x11d, (204, 188, 17)).roots(0, 1)
        .source("ETSI EN 300 744", "A message starts with its sync byte. Not included: energy dispersal, \
            convolutional interleaving."),
    rs("atsc", 0x11d, (207, 187, 21)).roots(0, 1)
        .source("ATSC A/53 Part 2", "A message leaves out the sync byte. Not included: randomizer, interleaver."),
    rs("otn-g709", 0x11d, (255, 239, 17)).roots(0, 1)
        .source("ITU-T G.709", "Give --interleave 16 for a whole row."),
    rs("ccsds-223", 0x187, (255, 223, 33)).roots(112, 11).dual().source(CCSDS_TM, CCSDS_TM_NOTE),
    rs("ccsds-239", 0x187, (255, 239, 17)).roots(120, 11).dual().source(CCSDS_TM, CCSDS_TM_NOTE),
    rs("ccsds-223-conventional", 0x187, (255, 223, 33)).roots(112, 11)
        .source(CCSDS_TM, "Departs from the standard, as many links do, by sending the polynomial basis."),
    bch("ccsds-tc", 0x43, (63, 56, 4)).roots(0, 1).masked("7f")
        .source("CCSDS 231.0-B", "The mask complements the 7 check bits. Not included: the final filler bit, 0."),
    rs("ethernet-kr4", 0x409, (528, 514, 15)).roots(0, 1).source("IEEE 802.3", ETHERNET_NOTE),
    rs("ethernet-kp4", 0x409, (544, 514, 31)).roots(0, 1).source("IEEE 802.3", ETHERNET_NOTE),
    rs("ethernet-ll", 0x409, (272, 258, 15)).roots(0, 1).only_by_name()
        .source("Ethernet Technology Consortium, LL-FEC 1.0", "A message is ten blocks of 257 bits and a pad of \
            10. Not included: transcoding, spreading over lanes."),
    rs("1000base-t1", 0x211, (450, 406, 45)).roots(0, 1).only_by_name()
        .source("IEEE 802.3, clause 97", "Symbols are serialised from bit 0. Not included: 80B/81B blocks, \
            scrambler."),
    rs("usb4", 0x11d, (198, 194, 5)).roots(0, 1).only_by_name()
        .source("USB4", "The code of Gen 2 and Gen 3, whose message is 192 bytes of data and 2 of sync bits. \
            Gen 4 has another."),
    bch("p25-nid", 0x43, (63, 16, 23))
        .source(P25, "Carries the NAC (12 bits) and the DUID (4). Not included: the status dibit after bit 22, \
            and bit 64, which depends on the DUID and is no overall parity."),
    rs("p25-rs-24-12", 0x43, (24, 12, 13)).source(P25, P25_HAMMING_NOTE),
    rs("p25-rs-24-16", 0x43, (24, 16, 9)).source(P25, P25_HAMMING_NOTE),
    rs("p25-rs-36-20", 0x43, (36, 20, 17))
        .source(P25, "Not included: the (18,6) Golay code around each 6-bit symbol."),
    bch("cospas-pdf1", 0x89, (82, 61, 7))
        .source("C/S T.001", "The first protected field of a distress beacon, bits 25-106."),
    bch("cospas-pdf2", 0x43, (38, 26, 5))
        .source("C/S T.001", "The second protected field, bits 107-144, which only a long message has."),
    rs("dab-plus", 0x11d, (120, 110, 11)).roots(0, 1)
        .source("ETSI TS 102 563", "Give --interleave with the number of words in a superframe."),
    rs("uat-basic", 0x187, (30, 18, 13)).roots(120, 1).source("RTCA DO-282B", UAT_NOTE),
    rs("uat-long", 0x187, (48, 34, 15)).roots(120, 1).source("RTCA DO-282B", UAT_NOTE),
    rs("uat-uplink", 0x187, (92, 72, 21)).roots(120, 1).only_by_name()
        .source("RTCA DO-282B", "A ground uplink frame has six words."),
    rs("vdl2", 0x187, (255, 249, 7)).roots(120, 1).only_by_name()
        .source("VDL Mode 2", "A short block is filled with zeros behind its data, so --k does not give it. \
            It may send only the first parity bytes: give the others as erasures."),
    rs("dmr-rs-12-9", 0x11d, (12, 9, 4))
        .source("ETSI TS 102 361-1", "A voice header needs --mask 969696, and a terminator --mask 999999."),
    bch("h261", 0x211, (511, 493, 5))
        .source("ITU-T H.261", "A message starts with the fill indicator. Not included: the framing bit."),
    memory("secded-13-8", 0x13, (12, 8, 3), SECDED_NOTE).only_by_name(),
    memory("secded-22-16", 0x25, (21, 16, 3), SECDED_NOTE).only_by_name(),
    memory("secded-39-32", 0x43, (38, 32, 3), SECDED_NOTE),
    memory("secded-72-64", 0x89, (71, 64, 3), SECDED_NOTE),
    memory("secded-137-128", 0x11d, (136, 128, 3), SECDED_NOTE).only_by_name(),
    memory("dected-79-64", 0x89, (78, 64, 5), "Two errors are corrected and three are detected."),
    rs("memory-rs-18-16", 0x11d, (18, 16, 3)).only_by_name()
        .source(MEMORY, "One wrong byte is corrected, or with --erasures two that are known to be bad."),
    rs("memory-rs-36-32", 0x11d, (36, 32, 5)).only_by_name()
        .source(MEMORY, "Two wrong bytes are corrected. With --correct 1 it is one, and three are detected."),
    nand("nand-512-t4", 0x201b, (4148, 4096, 9)),
    nand("nand-512-t8", 0x201b, (4200, 4096, 17)),
    nand("nand-1024-t24", 0x402b, (8528, 8192, 49)),
    nand("nand-1024-t40", 0x402b, (8752, 8192, 81)),
    dvb_s2("dvb-s2-normal-1-4", 0x1002d, (16200, 16008, 25)),
    dvb_s2("dvb-s2-normal-1-3", 0x1002d, (21600, 21408, 25)),
    dvb_s2("dvb-s2-normal-2-5", 0x1002d, (25920, 25728, 25)),
    dvb_s2("dvb-s2-normal-1-2", 0x1002d, (32400, 32208, 25)),
    dvb_s2("dvb-s2-normal-3-5", 0x1002d, (38880, 38688, 25)),
    dvb_s2("dvb-s2-normal-2-3", 0x1002d, (43200, 43040, 21)),
    dvb_s2("dvb-s2-normal-3-4", 0x1002d, (48600, 48408, 25)),
    dvb_s2("dvb-s2-normal-4-5", 0x1002d, (51840, 51648, 25)),
    dvb_s2("dvb-s2-normal-5-6", 0x1002d, (54000, 53840, 21)),
    dvb_s2("dvb-s2-normal-8-9", 0x1002d, (57600, 57472, 17)),
    dvb_s2("dvb-s2-normal-9-10", 0x1002d, (58320, 58192, 17)),
    dvb_s2("dvb-s2-short-1-4", 0x402b, (3240, 3072, 25)),
    dvb_s2("dvb-s2-short-1-3", 0x402b, (5400, 5232, 25)),
    dvb_s2("dvb-s2-short-2-5", 0x402b, (6480, 6312, 25)),
    dvb_s2("dvb-s2-short-1-2", 0x402b, (7200, 7032, 25)),
    dvb_s2("dvb-s2-short-3-5", 0x402b, (9720, 9552, 25)),
    dvb_s2("dvb-s2-short-2-3", 0x402b, (10800, 10632, 25)),
    dvb_s2("dvb-s2-short-3-4", 0x402b, (11880, 11712, 25)),
    dvb_s2("dvb-s2-short-4-5", 0x402b, (12600, 12432, 25)),
    dvb_s2("dvb-s2-short-5-6", 0x402b, (13320, 13152, 25)),
    dvb_s2("dvb-s2-short-8-9", 0x402b, (14400, 14232, 25)),
    dvb_s2x("dvb-s2x-normal-2-9", 0x1002d, 14400),
    dvb_s2x("dvb-s2x-normal-13-45", 0x1002d, 18720),
    dvb_s2x("dvb-s2x-normal-9-20", 0x1002d, 29160),
    dvb_s2x("dvb-s2x-normal-90-180", 0x1002d, 32400),
    dvb_s2x("dvb-s2x-normal-96-180", 0x1002d, 34560),
    dvb_s2x("dvb-s2x-normal-11-20", 0x1002d, 35640),
    dvb_s2x("dvb-s2x-normal-100-180", 0x1002d, 36000),
    dvb_s2x("dvb-s2x-normal-104-180", 0x1002d, 37440),
    dvb_s2x("dvb-s2x-normal-26-45", 0x1002d, 37440),
    dvb_s2x("dvb-s2x-normal-18-30", 0x1002d, 38880),
    dvb_s2x("dvb-s2x-normal-28-45", 0x1002d, 40320),
    dvb_s2x("dvb-s2x-normal-23-36", 0x1002d, 41400),
    dvb_s2x("dvb-s2x-normal-116-180", 0x1002d, 41760),
    dvb_s2x("dvb-s2x-normal-20-30", 0x1002d, 43200),
    dvb_s2x("dvb-s2x-normal-124-180", 0x1002d, 44640),
    dvb_s2x("dvb-s2x-normal-25-36", 0x1002d, 45000),
    dvb_s2x("dvb-s2x-normal-128-180", 0x1002d, 46080),
    dvb_s2x("dvb-s2x-normal-13-18", 0x1002d, 46800),
    dvb_s2x("dvb-s2x-normal-132-180", 0x1002d, 47520),
    dvb_s2x("dvb-s2x-normal-22-30", 0x1002d, 47520),
    dvb_s2x("dvb-s2x-normal-135-180", 0x1002d, 48600),
    dvb_s2x("dvb-s2x-normal-140-180", 0x1002d, 50400),
    dvb_s2x("dvb-s2x-normal-7-9", 0x1002d, 50400),
    dvb_s2x("dvb-s2x-normal-154-180", 0x1002d, 55440),
    dvb_s2x("dvb-s2x-medium-1-5", 0x802d, 5840),
    dvb_s2x("dvb-s2x-medium-11-45", 0x802d, 7920),
    dvb_s2x("dvb-s2x-medium-1-3", 0x802d, 10800),
    dvb_s2x("dvb-s2x-short-1-5-sf2", 0x402b, 2680),
    dvb_s2x("dvb-s2x-short-1-5", 0x402b, 3240),
    dvb_s2x("dvb-s2x-short-11-45", 0x402b, 3960),
    dvb_s2x("dvb-s2x-short-4-15", 0x402b, 4320),
    dvb_s2x("dvb-s2x-short-14-45", 0x402b, 5040),
    dvb_s2x("dvb-s2x-short-1-3", 0x402b, 5400),
    dvb_s2x("dvb-s2x-short-7-15", 0x402b, 7560),
    dvb_s2x("dvb-s2x-short-8-15", 0x402b, 8640),
    dvb_s2x("dvb-s2x-short-26-45", 0x402b, 9360),
    dvb_s2x("dvb-s2x-short-32-45", 0x402b, 11520),
];

type Triple = (usize, usize, usize);

const fn bch(name: &'static str, polynomial: u32, (n, k, d): Triple) -> Preset {
    Preset {
        name,
        standard: "",
        note: "",
        binary: true,
        polynomial,
        n,
        k,
        d,
        first_root: 1,
        root_step: 1,
        extended: false,
        basis: Basis::Polynomial,
        mask: "0",
        only_by_name: false,
    }
}

const fn rs(name: &'static str, polynomial: u32, triple: Triple) -> Preset {
    Preset { binary: false, ..bch(name, polynomial, triple) }
}

const fn memory(name: &'static str, polynomial: u32, triple: Triple, note: &'static str) -> Preset {
    bch(name, polynomial, triple).extended().source(MEMORY, note)
}

const fn nand(name: &'static str, polynomial: u32, triple: Triple) -> Preset {
    bch(name, polynomial, triple).source(
        "Linux lib/bch.c",
        "The library's plain parity. With --mask erased it is what the MTD software ECC engine writes.",
    )
}

const fn dvb_s2(name: &'static str, polynomial: u32, triple: Triple) -> Preset {
    bch(name, polynomial, triple).source("ETSI EN 302 307-1", DVB_S2_NOTE)
}

/// Every rate corrects 12 errors.
const fn dvb_s2x(name: &'static str, polynomial: u32, n: usize) -> Preset {
    let parity = 12 * polynomial.ilog2() as usize;
    bch(name, polynomial, (n, n - parity, 25)).only_by_name().source("ETSI EN 302 307-2", DVB_S2_NOTE)
}

impl Preset {
    const fn source(self, standard: &'static str, note: &'static str) -> Self {
        Self { standard, note, ..self }
    }

    const fn roots(self, first_root: u32, root_step: u32) -> Self {
        Self { first_root, root_step, ..self }
    }

    const fn extended(self) -> Self {
        Self { extended: true, ..self }
    }

    const fn masked(self, mask: &'static str) -> Self {
        Self { mask, ..self }
    }

    const fn only_by_name(self) -> Self {
        Self { only_by_name: true, ..self }
    }

    const fn dual(self) -> Self {
        Self { basis: Basis::CcsdsDual, ..self }
    }
}
