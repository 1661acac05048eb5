//! Sets words and numbers for pdfLaTeX, with no package.

use super::escape::plain;

/// Each entry is a character, followed by its command in mathematics.
const GREEK: [&str; 6] = [
    r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota",
    r"κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau",
    r"υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega",
    r"Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega",
    r"Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K}",
    r"Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X}",
];
const SIGNS: [&str; 2] = [
    r"≤\leq ≥\geq ≠\neq ≈\approx ×\times ·\cdot ±\pm −- →\rightarrow ←\leftarrow ∞\infty ‖\|",
    r"°^\circ √\surd ∑\sum ∈\in ∇\nabla ∂\partial ∼\sim ′' ÷\div ½\frac12 ℓ\ell",
];
/// The Latin letters that LaTeX's default font encoding lacks.
const NEED_T1: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

/// Raised or lowered characters, and their ordinary forms.
struct Script {
    mark: char,
    small: &'static str,
    ordinary: &'static str,
}

const SCRIPTS: [Script; 2] = [
    Script {
        mark: '^',
        small: "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵏᵗ",
        ordinary: "0123456789+-=()nikt",
    },
    Script {
        mark: '_',
        small: "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙᵢₖₜⱼₓ",
        ordinary: "0123456789+-=()niktjx",
    },
];

impl Script {
    fn of(c: char) -> Option<&'static Self> {
        SCRIPTS.iter().find(|script| script.small.contains(c))
    }

    fn ordinary_form(&self, c: char) -> Option<char> {
        let position = self.small.chars().position(|small| small == c)?;
        self.ordinary.chars().nth(position)
    }
}

/// A user's words. A character that has no glyph shows its code point.
pub fn words(text: &str) -> String {
    let characters: Vec<char> = plain(text).chars().collect();
    let mut out = String::new();
    for run in characters.chunk_by(|&a, &b| mark_of(a) == mark_of(b)) {
        let Some(script) = Script::of(run[0]) else {
            out.extend(run.iter().copied().map(character));
            continue;
        };
        // The number before a script is its base, as in 10⁻³.
        let base = out.split_off(out.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let small: String = run
            .iter()
            .filter_map(|&c| script.ordinary_form(c))
            .collect();
        out += &format!("${base}{}{{{small}}}$", script.mark);
    }
    out
}

/// The first character that [`words`] can only show as its code point.
pub fn missing_character(text: &str) -> Option<char> {
    text.chars()
        .find(|&c| words(&c.to_string()).starts_with("{[}U+"))
}

fn mark_of(c: char) -> Option<char> {
    Script::of(c).map(|script| script.mark)
}

fn character(c: char) -> String {
    match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '"' => r"\texttt{\char34}".into(),
        // A row's first character must not be taken for an option of the line break before it.
        '[' | ']' | '*' => format!("{{{c}}}"),
        '–' => "--".into(),
        '—' => "---".into(),
        _ if c.is_ascii() || "‘’“”…".contains(c) => c.to_string(),
        _ => match in_mathematics(c) {
            Some(command) => format!("${command}$"),
            None if ('À'..='ž').contains(&c) && !NEED_T1.contains(c) => c.to_string(),
            None => format!("{{[}}U+{:04X}{{]}}", c as u32),
        },
    }
}

fn in_mathematics(c: char) -> Option<&'static str> {
    GREEK
        .into_iter()
        .chain(SIGNS)
        .flat_map(|line| line.split(' '))
        .find_map(|entry| entry.strip_prefix(c))
}

/// Sets a field of numbers, bounds or intervals as mathematics. Any other field is set as words.
pub fn numbers(field: &str) -> String {
    let is_numeric = field
        .chars()
        .all(|c| c.is_ascii_digit() || "inf.e->≤[], ".contains(c));
    if field.is_empty() || !is_numeric {
        return words(field);
    }
    let parts: Vec<String> = field.split(' ').map(number).collect();
    // Braces take away the space that TeX puts around a relation.
    let mathematics = parts
        .join("\\ ")
        .replace('>', "{>}")
        .replace('≤', "{\\leq}");
    format!("${mathematics}$")
}

/// One number, perhaps with a bracket or a comma beside it.
fn number(word: &str) -> String {
    let Some((mantissa, rest)) = word.split_once('e') else {
        return word.replace("inf", "\\infty");
    };
    let exponent = rest.trim_end_matches([',', ']']);
    let punctuation = &rest[exponent.len()..];
    format!("{mantissa}\\times10^{{{exponent}}}{punctuation}")
}
