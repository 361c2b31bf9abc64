//! Which names Verilog tools accept.

use std::collections::HashSet;
use std::sync::LazyLock;

/// The keywords of IEEE 1364-2005 and IEEE 1800-2017, and the words that Icarus and Verilator add.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume \
    automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell \
    chandle checker class clocking cmos config const constraint context continue cover covergroup \
    coverpoint cross deassign default defparam design disable dist do edge else end endcase endchecker \
    endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage \
    endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually \
    expect export extends extern final first_match for force foreach forever fork forkjoin function \
    generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import \
    incdir include initial inout input inside instance int integer interconnect interface intersect join \
    join_any join_none large let liblist library local localparam logic longint macromodule mailbox \
    matches medium modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 \
    notif1 null or output package packed parameter pmos posedge primitive priority process program \
    property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc \
    randcase randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos \
    rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared semaphore \
    sequence shortint shortreal showcancelled signed small soft solve specify specparam static string \
    strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task \
    this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg \
    type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual \
    void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor";

/// Verilator makes the ports of a top module C++ members, and warns of these (SYMRSVDWORD).
const CPP_WORDS: &str = "abort alignas alignof and_eq asm atomic_cancel atomic_commit atomic_noexcept auto \
    bit_vector bitand bitor catch cdecl char char16_t char32_t compl complex concept const_cast \
    const_iterator const_reference constexpr decltype delete deque double dynamic_cast explicit false far \
    float friend goto huge inline interrupt iterator list long map multimap multiset mutable namespace \
    near noexcept not_eq nullptr operator or_eq override pascal priority_queue private public queue \
    reference register reinterpret_cast requires sc_clock sc_in sc_inout sc_out sc_signal sensitive \
    sensitive_neg sensitive_pos set short sizeof stack static_assert static_cast switch synchronized \
    template thread_local throw transaction_safe transaction_safe_dynamic true try type_info typeid \
    typename uint16_t uint32_t uint8_t using vector volatile wchar_t xor_eq";

/// Checks that `name` can name a module or a signal. The error completes a sentence about the name.
pub fn check_identifier(name: &str) -> Result<(), String> {
    static RESERVED: LazyLock<HashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        Err("must start with a letter or an underscore".into())
    } else if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        Err("may hold only letters, digits and underscores".into())
    } else if RESERVED.contains(name) {
        Err("is a Verilog or SystemVerilog keyword".into())
    } else {
        Ok(())
    }
}

/// Whether [`check_identifier`] accepts `name`.
pub(crate) fn is_identifier(name: &str) -> bool {
    check_identifier(name).is_ok()
}

pub(crate) fn is_cpp_word(name: &str) -> bool {
    CPP_WORDS.split(' ').any(|word| word == name)
}
