//! Interleaving: symbol j of a frame belongs to word j mod depth.

/// The frame of some words of one length. Panics if a word is shorter than the first.
///
/// ```
/// assert_eq!(bchgen_code::weave(&[[1, 2, 3], [7, 8, 9]]), [1, 7, 2, 8, 3, 9]);
/// ```
pub fn weave<T: Copy>(words: &[impl AsRef<[T]>]) -> Vec<T> {
    if let [only] = words {
        return only.as_ref().to_vec();
    }
    let length = words.first().map_or(0, |word| word.as_ref().len());
    let mut frame = Vec::with_capacity(length * words.len());
    (0..length).for_each(|index| frame.extend(words.iter().map(|word| word.as_ref()[index])));
    frame
}

/// The `depth` words of a frame.
///
/// ```
/// assert_eq!(bchgen_code::unweave(&[1, 7, 2, 8, 3, 9], 2), [[1, 2, 3], [7, 8, 9]]);
/// ```
pub fn unweave<T: Copy>(frame: &[T], depth: usize) -> Vec<Vec<T>> {
    if depth == 1 {
        return vec![frame.to_vec()];
    }
    (0..depth).map(|word| frame.iter().skip(word).step_by(depth).copied().collect()).collect()
}
