//! Exact exponential samples by the ziggurat method.
//!
//! The area under e⁻ˣ is covered by a stack of rectangles of equal area, the layers. A sample picks
//! a layer, and a point x along it. If x is left of the next layer's edge, it is under the curve
//! for certain, and is accepted. That is so over 99% of the time, and costs one multiplication.

use std::sync::LazyLock;

use super::{Stream, fraction};

/// A layer is picked by the low 10 bits of a word, which the fraction in its top 53 does not use.
const LAYERS: usize = 1024;

type Edges = [f64; LAYERS + 1];

/// The right edges of the layers, widest first. The lowest layer includes the curve's tail.
static EDGES: LazyLock<Edges> = LazyLock::new(fitting_edges);

/// The curve's height at each edge.
static HEIGHTS: LazyLock<Edges> = LazyLock::new(|| EDGES.map(|edge| libm::exp(-edge)));

/// Bisects for the start of the tail at which the layers just reach the curve's peak.
fn fitting_edges() -> Edges {
    let mut low = 1.0;
    let mut high = 20.0;
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if stack(middle).is_some() {
            high = middle;
        } else {
            low = middle;
        }
    }
    stack(high).expect("the bisection keeps a tail whose layers fit")
}

/// Stacks layers on one whose tail starts at `tail`. `None` if they overshoot the peak.
fn stack(tail: f64) -> Option<Edges> {
    let mut edges = [0.0; LAYERS + 1];
    let mut height = libm::exp(-tail);
    // The lowest layer has the area tail·e^−tail, and e^−tail more in the tail itself.
    let area = (tail + 1.0) * height;
    edges[0] = tail + 1.0;
    edges[1] = tail;
    for layer in 1..LAYERS {
        height += area / edges[layer];
        if height > 1.0 {
            return None;
        }
        edges[layer + 1] = -libm::log(height);
    }
    edges[LAYERS] = 0.0;
    Some(edges)
}

/// A point along a layer.
#[derive(Clone, Copy)]
struct Proposal {
    layer: usize,
    x: f64,
}

impl Proposal {
    #[inline]
    fn new(bits: u64, edges: &Edges) -> Self {
        let layer = bits as usize % LAYERS;
        Self {
            layer,
            x: fraction(bits) * edges[layer],
        }
    }

    /// Whether the point may lie above the curve.
    #[inline]
    fn is_doubtful(self, edges: &Edges) -> bool {
        self.x >= edges[self.layer + 1]
    }
}

/// Fills `out` with exponential samples of the given mean.
pub fn fill(stream: &mut Stream, mean: f64, mut out: &mut [f64]) {
    let edges = &*EDGES;
    while !out.is_empty() {
        // Run through the words that are ready, up to the first doubtful proposal.
        let mut filled = 0;
        let mut doubtful = None;
        for (value, &word) in out.iter_mut().zip(stream.ahead()) {
            let proposal = Proposal::new(u64::from_le_bytes(word), edges);
            *value = mean * proposal.x;
            filled += 1;
            if proposal.is_doubtful(edges) {
                doubtful = Some(proposal);
                break;
            }
        }
        stream.used += filled;
        if let Some(proposal) = doubtful {
            out[filled - 1] = mean * settle(stream, edges, proposal);
        }
        out = &mut out[filled..];
    }
}

/// Accepts a doubtful proposal if a random height puts it under the curve, or else draws again.
#[cold]
fn settle(stream: &mut Stream, edges: &Edges, mut proposal: Proposal) -> f64 {
    while proposal.is_doubtful(edges) {
        if proposal.layer == 0 {
            // The exponential has no memory, so its tail is the same distribution, shifted.
            return edges[1] - libm::log(1.0 - stream.uniform());
        }
        let floor = HEIGHTS[proposal.layer];
        let ceiling = HEIGHTS[proposal.layer + 1];
        let height = floor + stream.uniform() * (ceiling - floor);
        if height < libm::exp(-proposal.x) {
            break;
        }
        proposal = Proposal::new(stream.bits(), edges);
    }
    proposal.x
}
