use super::digits::{bounded, significant, typeset};
use super::{escape, latex};
use crate::spec::Unit;
use crate::summarise::Bounds;

#[test]
fn numbers_keep_sensible_digits() {
    assert_eq!(
        [7.4549, 9.996, 1234.5, 0.0456, 2.5e-7, 0.0].map(|value| significant(value, 3)),
        ["7.45", "10.0", "1230", "0.0456", "2.50e-7", "0"]
    );
    assert_eq!(
        ["1e-12", "2.5e3", "-0.5"].map(typeset),
        ["10⁻¹²", "2.5×10³", "−0.5"]
    );
    let ranges = [[19_710.0, 19_720.0], [19_710.0, 19_820.0]];
    assert_eq!(
        ranges.map(|[least, most]| bounded(Bounds { least, most }, false, Unit::Seconds)),
        ["19.7", "19.7 to 19.8"]
    );
}

#[test]
fn words_stay_text_in_every_format() {
    let words = "=a_b <i> & 5% | α\n";
    assert_eq!(escape::csv(words), "'=a_b <i> & 5% | α");
    assert_eq!(escape::csv("-0.5"), "-0.5");
    assert_eq!(escape::html(words), "=a_b &lt;i&gt; &amp; 5% | α\n");
    assert_eq!(escape::markdown(words), r"=a\_b &lt;i&gt; &amp; 5% \| α");
    assert_eq!(
        latex::words(words),
        r"=a\_b \textless{}i\textgreater{} \& 5\% \textbar{} $\alpha$"
    );
    assert_eq!(
        latex::words(r"[1] \input é 中"),
        r"{[}1{]} \textbackslash{}input é {[}U+4E2D{]}"
    );
    assert_eq!(
        latex::words("ρ = 10⁻³, x₁₂"),
        r"$\rho$ = $10^{-3}$, x$_{12}$"
    );
    assert_eq!(
        ["ρ = 10⁻³", "é 中"].map(latex::missing_character),
        [None, Some('中')]
    );
    assert_eq!(escape::pgfplots("a, 5%"), "a， 5％");
}
