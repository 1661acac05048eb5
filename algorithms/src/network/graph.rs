//! Who sends to whom.

/// A directed graph on the players, with no self loops and no repeated links.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    out: Adjacency,
    into: Adjacency,
}

/// A list of neighbours for each player, with all lists stored one after another.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Adjacency {
    /// Where each player's list begins in `ends`. A last entry says where the last list stops.
    starts: Vec<u32>,
    /// The far end of each link.
    ends: Vec<u32>,
    /// The degree, if all players have the same. Then finding a list costs no cache miss.
    degree: Option<usize>,
}

impl Adjacency {
    fn new(players: usize, links: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // Count each player's links, add the counts up, and then put each link in its place.
        let mut starts = vec![0u32; players + 1];
        for (from, _) in links.clone() {
            starts[from as usize + 1] += 1;
        }
        for player in 0..players {
            starts[player + 1] += starts[player];
        }
        let mut next = starts.clone();
        let mut ends = vec![0; starts[players] as usize];
        for (from, to) in links {
            ends[next[from as usize] as usize] = to;
            next[from as usize] += 1;
        }
        let degree = common_degree(&starts);
        Self {
            starts,
            ends,
            degree,
        }
    }

    #[inline]
    fn range(&self, player: usize) -> std::ops::Range<usize> {
        match self.degree {
            Some(degree) => player * degree..(player + 1) * degree,
            None => self.starts[player] as usize..self.starts[player + 1] as usize,
        }
    }
}

fn common_degree(starts: &[u32]) -> Option<usize> {
    let first = *starts.get(1)?;
    let is_regular = starts.windows(2).all(|pair| pair[1] - pair[0] == first);
    is_regular.then_some(first as usize)
}

impl Graph {
    /// The graph with these (sender, receiver) links, less self loops and repeats.
    ///
    /// # Panics
    /// If a link names a player that does not exist.
    pub fn new(players: usize, mut links: Vec<(u32, u32)>) -> Self {
        links.retain(|(from, to)| from != to);
        links.sort_unstable();
        links.dedup();
        Self {
            out: Adjacency::new(players, links.iter().copied()),
            into: Adjacency::new(players, links.iter().map(|&(from, to)| (to, from))),
        }
    }

    /// The hops in which player 0 reaches every player that it can.
    pub(crate) fn depth(&self) -> usize {
        let mut is_reached = vec![false; self.players()];
        is_reached[0] = true;
        let mut front = vec![0];
        let mut hops = 0;
        loop {
            let receivers = front.iter().flat_map(|&player| self.receivers(player));
            let mut next = Vec::new();
            for &receiver in receivers {
                if !std::mem::replace(&mut is_reached[receiver as usize], true) {
                    next.push(receiver as usize);
                }
            }
            if next.is_empty() {
                return hops;
            }
            front = next;
            hops += 1;
        }
    }

    /// The number of players.
    pub fn players(&self) -> usize {
        self.out.starts.len() - 1
    }

    /// The number of directed links.
    pub fn links(&self) -> usize {
        self.out.ends.len()
    }

    /// Those to whom `player` sends, ascending.
    #[inline]
    pub fn receivers(&self, player: usize) -> &[u32] {
        &self.out.ends[self.out.range(player)]
    }

    /// The numbers, out of `0..links()`, of the links from `player` to its receivers.
    #[inline]
    pub fn link_numbers(&self, player: usize) -> std::ops::Range<usize> {
        self.out.range(player)
    }

    /// Those who send to `player`, ascending.
    #[inline]
    pub fn senders(&self, player: usize) -> &[u32] {
        &self.into.ends[self.into.range(player)]
    }

    /// Every (sender, receiver), ascending.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.players()).flat_map(|from| {
            self.receivers(from)
                .iter()
                .map(move |&to| (from as u32, to))
        })
    }

    /// A link whose reverse is missing. An undirected graph has none.
    pub fn one_way_link(&self) -> Option<(usize, usize)> {
        self.pairs()
            .find(|&(from, to)| self.senders(from as usize).binary_search(&to).is_err())
            .map(|(from, to)| (from as usize, to as usize))
    }
}
