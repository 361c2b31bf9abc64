//! Breaks code and comments into lines.

/// The longest line.
pub(super) const COLUMNS: usize = 100;
pub(super) const INDENT: usize = 2;
/// Of a line that continues a statement.
const CONTINUATION: usize = 4;
/// Deeper nesting is not indented further, to leave room for the code.
const DEEPEST: usize = 32;

/// What a group does with its breaks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wrap {
    /// Takes a break only where the next piece does not fit.
    Fill,
    /// Takes all of them, unless the whole group fits the line.
    Together,
    Always,
}

enum Token {
    Text(String),
    /// A space, or a new line.
    Space,
    /// Nothing, or a new line: after an opening bracket.
    Enter,
    /// Nothing, or a new line at the group's own indentation: before a closing bracket.
    Leave,
    /// If this starts a line, the group that follows keeps its later lines level with it.
    Hang,
    Open(Wrap),
    Close,
}

/// One statement, with the places where it may be broken.
#[derive(Default)]
pub(super) struct Code(Vec<Token>);

struct Group {
    wrap: Wrap,
    broken: bool,
    indent: usize,
}

impl Code {
    pub fn of(text: impl Into<String>) -> Self {
        Self(vec![Token::Text(text.into())])
    }

    pub fn text(&mut self, text: impl Into<String>) -> &mut Self {
        self.push(Token::Text(text.into()))
    }

    pub fn space(&mut self) -> &mut Self {
        self.push(Token::Space)
    }

    pub fn enter(&mut self) -> &mut Self {
        self.push(Token::Enter)
    }

    pub fn leave(&mut self) -> &mut Self {
        self.push(Token::Leave)
    }

    pub fn hang(&mut self) -> &mut Self {
        self.push(Token::Hang)
    }

    pub fn open(&mut self, wrap: Wrap) -> &mut Self {
        self.push(Token::Open(wrap))
    }

    pub fn close(&mut self) -> &mut Self {
        self.push(Token::Close)
    }

    fn push(&mut self, token: Token) -> &mut Self {
        self.0.push(token);
        self
    }

    /// For each group and each break, the length on one line up to the next break that could end it.
    fn spans(&self) -> Vec<usize> {
        let mut spans = vec![0; self.0.len()];
        let (mut position, mut depth) = (0, 0);
        // (token, depth outside of which a break ends it, position of its start)
        let mut unended: Vec<(usize, usize, usize)> = Vec::new();
        for (index, token) in self.0.iter().enumerate() {
            match token {
                Token::Text(text) => position += text.len(),
                Token::Open(wrap) => {
                    unended.push((index, depth, position));
                    position += if *wrap == Wrap::Always { COLUMNS } else { 0 };
                    depth += 1;
                }
                Token::Close => depth -= 1,
                Token::Hang => {}
                Token::Space | Token::Enter | Token::Leave => {
                    while let Some((earlier, _, start)) = unended.pop_if(|(_, level, _)| *level >= depth) {
                        spans[earlier] = position - start;
                    }
                    unended.push((index, depth, position));
                    position += usize::from(matches!(token, Token::Space));
                }
            }
        }
        unended.into_iter().for_each(|(index, _, start)| spans[index] = position - start);
        spans
    }

    /// Appends the statement to `out` as whole lines.
    pub fn write(&self, out: &mut String, indent: usize) {
        let mut line = Line::start(out, indent);
        let mut groups: Vec<Group> = Vec::new();
        let mut hanging = 0;
        for (token, span) in self.0.iter().zip(self.spans()) {
            let fits = line.length() + span <= COLUMNS;
            let outdent = std::mem::take(&mut hanging);
            match (token, groups.last()) {
                (Token::Hang, _) if line.length() == line.indent => hanging = CONTINUATION,
                (Token::Text(text), _) => {
                    if line.length() + text.len() > COLUMNS && line.length() > line.indent {
                        line.next(line.indent + CONTINUATION);
                    }
                    line.out.push_str(text);
                }
                (Token::Open(wrap), _) => {
                    groups.push(Group { wrap: *wrap, broken: !fits, indent: line.indent - outdent })
                }
                (Token::Close, _) => drop(groups.pop()),
                (Token::Leave, Some(group)) if group.broken => line.next(group.indent),
                (Token::Enter, Some(group)) if group.broken => line.next(group.indent + CONTINUATION),
                (Token::Space, Some(group)) if group.broken && !(fits && group.wrap == Wrap::Fill) => {
                    line.next(group.indent + CONTINUATION);
                }
                (Token::Space, _) => line.out.push(' '),
                (Token::Enter | Token::Leave | Token::Hang, _) => {}
            }
        }
        out.push('\n');
    }
}

/// The line being written.
struct Line<'a> {
    out: &'a mut String,
    start: usize,
    indent: usize,
}

impl<'a> Line<'a> {
    fn start(out: &'a mut String, indent: usize) -> Self {
        let start = out.len();
        out.extend(std::iter::repeat_n(' ', indent));
        Self { out, start, indent }
    }

    fn length(&self) -> usize {
        self.out.len() - self.start
    }

    fn next(&mut self, indent: usize) {
        self.out.truncate(self.out.trim_end_matches(' ').len());
        self.out.push('\n');
        (self.start, self.indent) = (self.out.len(), indent.min(DEEPEST));
        self.out.extend(std::iter::repeat_n(' ', self.indent));
    }
}

/// Appends `text` as `//` comments. Lines that follow each other are one paragraph, unless indented.
pub(super) fn comment(out: &mut String, indent: usize, text: &str) {
    let mut paragraphs: Vec<String> = Vec::new();
    let is_prose = |line: &str| !line.is_empty() && !line.starts_with(' ');
    for line in text.trim_end().lines() {
        match paragraphs.last_mut() {
            Some(last) if is_prose(last) && is_prose(line) && !line.starts_with("- ") => {
                *last += &format!(" {line}")
            }
            _ => paragraphs.push(line.into()),
        }
    }
    for paragraph in paragraphs {
        comment_line(out, indent, &paragraph);
    }
}

/// Appends one line of text as a `//` comment, wrapped if it is too long.
pub(super) fn comment_line(out: &mut String, indent: usize, text: &str) {
    for line in wrap_comment(text, COLUMNS - indent) {
        out.push_str(&format!("{:indent$}{line}\n", ""));
    }
}

/// `text` as `//` comments of at most `room` characters, which no tool takes for anything but comments.
pub(super) fn wrap_comment(text: &str, room: usize) -> Vec<String> {
    let printable = |c: char| if c.is_control() || c.is_whitespace() { ' ' } else { c };
    let text: String = text.chars().map(printable).collect();
    let mut rest = text.trim_end();
    let margin = (rest.len() - rest.trim_start().len()).min(room / 2);
    let mut lines = Vec::new();
    loop {
        rest = rest.trim_start();
        let opening = format!("// {:margin$}{}", "", if is_directive(rest) { ". " } else { "" });
        let end = match rest.char_indices().nth(room - opening.len()) {
            Some((limit, ' ')) => limit,
            Some((limit, _)) => rest[..limit].rfind(' ').unwrap_or(limit),
            None => rest.len(),
        };
        // Some preprocessors join the next line to one that ends in a backslash.
        lines.push(format!("{opening}{}", &rest[..end]).trim_end_matches([' ', '\\']).to_string());
        rest = &rest[end..];
        if rest.is_empty() {
            return lines;
        }
    }
}

/// Tools obey a comment that starts with one of these words.
fn is_directive(text: &str) -> bool {
    ["verilator", "synopsys", "synthesis", "pragma", "cadence", "ambit"]
        .iter()
        .any(|word| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)))
}
