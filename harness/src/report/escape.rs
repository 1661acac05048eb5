//! Keeps users' words text in every format.

use asynag_algorithms::settings::parse_number;

/// On one line, with nothing that XML or a terminal forbids.
pub fn plain(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
                ' '
            } else {
                c
            }
        })
        .collect::<String>()
        .trim()
        .into()
}

pub fn html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub fn markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{c}"),
        _ => c.to_string(),
    };
    plain(text).chars().map(escape).collect()
}

/// A leading apostrophe keeps a spreadsheet from running the text as a formula.
pub fn csv(text: &str) -> String {
    let text = plain(text);
    if text.starts_with(['=', '+', '-', '@']) && parse_number(&text).is_none() {
        format!("'{text}")
    } else {
        text
    }
}

/// Undoes `csv`, and if `widened` also `pgfplots`.
pub fn from_csv(field: &str, widened: bool) -> String {
    let text = field
        .strip_prefix('\'')
        .filter(|rest| csv(rest) == field)
        .unwrap_or(field);
    let narrow = |c: char| {
        (c as u32)
            .checked_sub(0xfee0)
            .and_then(char::from_u32)
            .filter(|&c| widened && TEX_SPECIALS.contains(c))
    };
    text.chars().map(|c| narrow(c).unwrap_or(c)).collect()
}

const TEX_SPECIALS: &str = ",\"%#{}\\~^&$";

/// TeX reads a table as source, so its special characters become their full-width forms.
pub fn pgfplots(text: &str) -> String {
    let widen = |c: char| {
        if TEX_SPECIALS.contains(c) {
            char::from_u32(c as u32 + 0xfee0).unwrap_or(c)
        } else {
            c
        }
    };
    Some(plain(text))
        .filter(|text| !text.is_empty())
        .map_or("?".into(), |text| text.chars().map(widen).collect())
}

/// Whether `c` is raised or lowered, as `^` or `_`, and its plain form.
fn script(c: char) -> Option<(char, char)> {
    let forms = [
        ('^', "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵏᵗ", "0123456789+-=()nikt"),
        ('_', "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙᵢₖₜⱼₓ", "0123456789+-=()niktjx"),
    ];
    forms.iter().find_map(|(mark, small, plain)| {
        Some((
            *mark,
            small.chars().zip(plain.chars()).find(|pair| pair.0 == c)?.1,
        ))
    })
}

/// The first character that `latex` can only show as its code point.
pub fn missing_in_latex(text: &str) -> Option<char> {
    text.chars()
        .find(|&c| latex(&c.to_string()).starts_with("{[}U+"))
}

/// Needs no package under pdfLaTeX. A character that has no glyph there shows its code point.
pub fn latex(text: &str) -> String {
    const GREEK: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X}";
    const SIGNS: &str = r"≤\leq ≥\geq ≠\neq ≈\approx ×\times ·\cdot ±\pm −- →\rightarrow ←\leftarrow ∞\infty ‖\| °^\circ √\surd ∑\sum ∈\in ∇\nabla ∂\partial ∼\sim ′' ÷\div ½\frac12 ℓ\ell";
    const NEED_T1: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";
    let in_maths = |c: char| {
        GREEK
            .split(' ')
            .chain(SIGNS.split(' '))
            .find_map(|entry| entry.strip_prefix(c))
    };
    let escape = |c: char| match c {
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
        _ => match in_maths(c) {
            Some(maths) => format!("${maths}$"),
            None if ('À'..='ž').contains(&c) && !NEED_T1.contains(c) => c.to_string(),
            None => format!("{{[}}U+{:04X}{{]}}", c as u32),
        },
    };
    let (mut out, characters) = (String::new(), plain(text).chars().collect::<Vec<_>>());
    let mark = |c: &char| script(*c).map(|(mark, _)| mark);
    for run in characters.chunk_by(|a, b| mark(a) == mark(b)) {
        let Some(mark) = mark(&run[0]) else {
            out.extend(run.iter().copied().map(escape));
            continue;
        };
        // The number before it is the base, as in 10⁻³.
        let base = out.split_off(out.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let script: String = run.iter().filter_map(|&c| Some(script(c)?.1)).collect();
        out += &format!("${base}{mark}{{{script}}}$");
    }
    out
}
