//! A place in a formula's text, and the small pieces that can be taken from there.

pub struct Cursor {
    text: Vec<char>,
    /// The column of the next character.
    at: usize,
}

pub(super) fn is_in_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

impl Cursor {
    pub fn new(text: Vec<char>) -> Self {
        Self { text, at: 0 }
    }

    /// Skips spaces, and returns the column of what comes next.
    pub fn column(&mut self) -> usize {
        self.at += self.text[self.at..]
            .iter()
            .take_while(|&&c| c == ' ')
            .count();
        self.at
    }

    pub fn peek(&mut self) -> Option<char> {
        let column = self.column();
        self.text.get(column).copied()
    }

    /// Takes the character that `peek` has shown.
    pub fn advance(&mut self) {
        self.at += 1;
    }

    /// Takes the first of these signs that comes next.
    pub fn take<T: Copy>(&mut self, signs: &[(&str, T)]) -> Option<T> {
        let column = self.column();
        let rest = &self.text[column..];
        let (sign, meaning) = signs.iter().find(|(sign, _)| {
            rest.iter()
                .copied()
                .take(sign.chars().count())
                .eq(sign.chars())
        })?;
        self.at += sign.chars().count();
        Some(*meaning)
    }

    pub fn take_name(&mut self) -> Option<String> {
        self.peek().filter(|c| c.is_alphabetic())?;
        let name: String = self.text[self.at..]
            .iter()
            .take_while(|&&c| is_in_name(c))
            .collect();
        self.at += name.chars().count();
        Some(name)
    }

    /// Takes the next name, if it is `word`.
    pub fn take_word(&mut self, word: &str) -> bool {
        let before = self.at;
        let is_next = self.take_name().is_some_and(|name| name == word);
        if !is_next {
            self.at = before;
        }
        is_next
    }

    /// Takes the longest start that is a number. So `2e3` is one, and `2*exp(x)` has none but 2.
    pub fn take_number(&mut self) -> Option<f64> {
        self.peek().filter(|&c| c.is_ascii_digit() || c == '.')?;
        let mut digits: String = self.text[self.at..]
            .iter()
            .take_while(|c| c.is_ascii_digit() || ".eE+-".contains(**c))
            .take(60)
            .collect();
        while digits.parse::<f64>().is_err() {
            digits.pop()?;
        }
        self.at += digits.len();
        digits.parse().ok()
    }
}
