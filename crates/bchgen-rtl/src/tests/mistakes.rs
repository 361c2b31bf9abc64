//! Every kind of mistake in a description is an error that names its place.

use std::sync::Arc;

use pretty_assertions::assert_eq;

use crate::{Expr, Module, ModuleBuilder, try_verilog};

/// The error of a module with the 4-bit input `x` whose output is what `describe` returns.
fn mistake(describe: impl FnOnce(&mut ModuleBuilder, Expr) -> Expr) -> String {
    let mut m = ModuleBuilder::new("unit", "");
    let x = m.input("x", 4, "");
    let y = describe(&mut m, x);
    m.output("y", y, "");
    m.finish().unwrap_err().to_string().strip_prefix("module `unit`, ").unwrap().to_string()
}

/// `now` follows `a` at once, and `later` follows `b` after a clock.
fn child(width: usize) -> Arc<Module> {
    let mut m = ModuleBuilder::new("child", "");
    let (a, b, held) = (m.input("a", width, ""), m.input("b", width, ""), m.register("held_q", width));
    m.drive(&held, b);
    m.output("now", !a, "");
    m.output("later", held, "");
    m.finish().unwrap()
}

#[test]
fn widths_must_agree() {
    assert_eq!(
        mistake(|m, x| m.wire("sum", !(&x + x.bit(0)))),
        "`sum`: the operands of Add are 4 and 1 bits wide"
    );
    assert_eq!(
        mistake(|_, x| x.slice(2, 3) & Expr::zero(3)),
        "`y`: a slice of 3 bits from bit 2 does not lie within 4 bits"
    );
    assert_eq!(mistake(|_, x| x.select(&x, &x)), "`y`: the condition of a select is 4 bits wide");
    assert_eq!(mistake(|_, x| x + Expr::constant(4, 16)), "`y`: the constant 16 does not fit 4 bits");
    assert_eq!(
        mistake(|_, x| x.lookup(vec![0; 15], 1)),
        "`y`: a table has 15 entries for an address of 4 bits"
    );
    assert_eq!(mistake(|_, x| x.slice(0, 0)), "`y`: a value has no bits");
    let narrow_register = |m: &mut ModuleBuilder, x| {
        let held = m.register("held_q", 3);
        m.drive(&held, x);
        held
    };
    assert_eq!(mistake(narrow_register), "`held_q`: a next value is 4 bits wide, not 3");
}

#[test]
fn names_must_be_legal_and_unique() {
    for (name, problem) in [
        ("logic", "is a Verilog or SystemVerilog keyword"),
        ("2x", "must start with a letter or an underscore"),
        ("a b", "may hold only letters, digits and underscores"),
        ("x", "is already taken"),
        ("clk", "is already taken"),
        ("unit", "is already taken"),
    ] {
        assert_eq!(mistake(|m, x| m.wire(name, !x)), format!("`{name}`: the name {problem}"));
    }
}

#[test]
fn whatever_is_read_must_be_driven() {
    assert_eq!(mistake(|m, _| m.declare("open", 1)), "`open`: it is declared and never assigned");
    assert_eq!(mistake(|m, _| m.register("idle_q", 1)), "`idle_q`: it is never loaded");
    assert_eq!(
        mistake(|_, _| ModuleBuilder::new("other", "").input("z", 1, "")),
        "`y`: it reads a signal of another module"
    );
    assert_eq!(
        mistake(|m, x| m.instance("c", &child(4), [("a", x)]).output("now")),
        "`c`: the input `b` is not connected"
    );
}

#[test]
fn a_loop_through_an_instance_counts_only_where_no_register_breaks_it() {
    let feed_back = |m: &mut ModuleBuilder, output| {
        let back = m.declare("back", 4);
        let instance = m.instance("c", &child(4), [("a", back.clone()), ("b", back.clone())]);
        m.assign(&back, instance.output(output));
        back
    };
    assert_eq!(
        mistake(|m, _| feed_back(m, "now")),
        "`back`: it is in a combinational loop: back <- c_now <- back"
    );
    let mut m = ModuleBuilder::new("unit", "");
    let back = feed_back(&mut m, "later");
    m.output("y", back, "");
    let module = m.finish().unwrap();
    let direction =
        |name: &str| module.ports().iter().find(|port| port.name == name).map(|port| port.direction);
    assert_eq!((direction("clk"), direction("rst")), (Some(crate::Direction::Input), None));
}

#[test]
fn two_modules_may_share_a_name_only_if_they_are_equal() {
    let pair = |widths: [usize; 2]| {
        let mut m = ModuleBuilder::new("pair", "");
        let x = m.input("x", 8, "");
        for (index, width) in widths.into_iter().enumerate() {
            let instance = m.instance(
                format!("c{index}"),
                &child(width),
                ["a", "b"].map(|port| (port, x.resize(width))),
            );
            m.output(format!("y{index}"), instance.output("now"), "");
        }
        try_verilog(&m.finish().unwrap(), &[])
            .map(|files| files.into_iter().map(|file| file.0).collect::<Vec<_>>())
    };
    assert_eq!(pair([4, 4]).unwrap(), ["child", "pair"]);
    assert_eq!(
        pair([4, 5]).unwrap_err().to_string(),
        "module `pair`, `child`: two different modules have this name"
    );
}
