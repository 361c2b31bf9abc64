//! Results as JUnit XML, which CI servers read.

use std::time::Duration;

use crate::text::escape_xml;

/// How a test ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// All agreed.
    Passed,
    /// A mismatch. The first line of the text is its summary.
    Failed(String),
    /// The test could not be run.
    Broken(String),
}

/// One test of a report.
#[derive(Clone, Debug)]
pub struct TestCase {
    /// Its name within the suite.
    pub name: String,
    /// How long it took.
    pub time: Duration,
    /// How it ended.
    pub verdict: Verdict,
    /// What it covered.
    pub output: String,
}

/// A report of one suite, with `comment` at its head.
pub fn junit(comment: &str, suite: &str, properties: &[(&str, String)], cases: &[TestCase]) -> String {
    let count = |wanted: fn(&Verdict) -> bool| cases.iter().filter(|case| wanted(&case.verdict)).count();
    let (suite, time) = (escape_xml(suite), cases.iter().map(|case| case.time).sum::<Duration>());
    let totals = format!(
        r#"name="{suite}" tests="{}" failures="{}" errors="{}" time="{:.3}""#,
        cases.len(),
        count(|verdict| matches!(verdict, Verdict::Failed(_))),
        count(|verdict| matches!(verdict, Verdict::Broken(_))),
        time.as_secs_f64(),
    );
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_string(),
        format!("<!-- {comment} -->\n<testsuites {totals}>\n  <testsuite {totals}>\n    <properties>"),
    ];
    for (name, value) in properties {
        lines.push(format!(r#"      <property name="{}" value="{}"/>"#, escape_xml(name), escape_xml(value)));
    }
    lines.push("    </properties>".into());
    for TestCase { name, time, verdict, output } in cases {
        let (name, time) = (escape_xml(name), time.as_secs_f64());
        lines.push(format!(r#"    <testcase classname="{suite}" name="{name}" time="{time:.3}">"#));
        if let Verdict::Failed(text) | Verdict::Broken(text) = verdict {
            let tag = if matches!(verdict, Verdict::Failed(_)) { "failure" } else { "error" };
            let summary = escape_xml(text.lines().next().unwrap_or_default());
            lines.push(format!(r#"      <{tag} message="{summary}">{}</{tag}>"#, escape_xml(text)));
        }
        lines.push(format!("      <system-out>{}</system-out>\n    </testcase>", escape_xml(output)));
    }
    lines.join("\n") + "\n  </testsuite>\n</testsuites>\n"
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn text_cannot_break_out_of_its_element() {
        let verdict = Verdict::Broken("a <= \"b\" & \u{1b}c\nmore".into());
        let case = TestCase {
            name: "decoder".into(),
            time: Duration::from_millis(1500),
            verdict,
            output: "".into(),
        };
        let expected = r#"<?xml version="1.0" encoding="UTF-8"?>
<!-- note -->
<testsuites name="s" tests="1" failures="0" errors="1" time="1.500">
  <testsuite name="s" tests="1" failures="0" errors="1" time="1.500">
    <properties>
      <property name="seed" value="&lt;1&gt;"/>
    </properties>
    <testcase classname="s" name="decoder" time="1.500">
      <error message="a &lt;= &quot;b&quot; &amp; �c">a &lt;= &quot;b&quot; &amp; �c
more</error>
      <system-out></system-out>
    </testcase>
  </testsuite>
</testsuites>
"#;
        assert_eq!(junit("note", "s", &[("seed", "<1>".into())], &[case]), expected);
    }
}
