//! Student's t distributions over the values of a sample.

/// Predictions and scales have this many bits of fraction.
pub(super) const FRACTION_BITS: u32 = 4;
pub(super) const ONE: i32 = 1 << FRACTION_BITS;
/// The mass of all values, but for the 1 that each has besides so that none is impossible.
pub(super) const TOTAL_MASS: u32 = 1 << 30;

/// A tail has an entry for each 1/16 of the scale, up to 64 times the scale.
const STEPS: usize = 1024;

/// The mass beyond each step from the mean.
pub(super) struct Tail([u32; STEPS + 1]);

pub(super) static HEAVY: Tail = Tail::new(3);
pub(super) static MEDIUM: Tail = Tail::new(5);
pub(super) static LIGHT: Tail = Tail::new(15);

impl Tail {
    /// With an odd number of degrees of freedom, the density is a rational function.
    const fn new(degrees: u64) -> Self {
        let mut sums = [0; STEPS + 1];
        let mut step = STEPS;
        while step > 0 {
            step -= 1;
            let middle = 2 * step as u64 + 1;
            let mut density = 1 << 28;
            let mut power = 0;
            while power < degrees.div_ceil(2) {
                density = density * 1024 * degrees / (1024 * degrees + middle * middle);
                power += 1;
            }
            sums[step] = sums[step + 1] + density;
        }
        let mut masses = [0; STEPS + 1];
        while step < STEPS {
            masses[step] = (sums[step] * (TOTAL_MASS / 2) as u64 / sums[0]) as u32;
            step += 1;
        }
        Self(masses)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Distribution {
    tail: &'static Tail,
    mean: i32,
    /// 2^28 over the scale.
    inverse_scale: u32,
}

impl Distribution {
    #[inline(always)]
    pub fn new(tail: &'static Tail, mean: i32, scale: i32) -> Self {
        Self { tail, mean, inverse_scale: (1 << 28) / scale as u32 }
    }

    /// The mass of the samples below `sample`. The two extremes, 0 and `max`, take all that lies beyond them.
    #[inline(always)]
    pub fn mass_below(self, sample: i32, max: i32) -> u32 {
        // The boundary lies half a sample below. Its distance from the mean, in steps with 8 bits of fraction, falls
        // between two entries of the tail, which are interpolated.
        let offset = sample * ONE - ONE / 2 - self.mean;
        let steps =
            ((u64::from(offset.unsigned_abs()) * u64::from(self.inverse_scale)) >> 16).min(256 * STEPS as u64 - 1);
        let [near, far] = [self.tail.0[steps as usize >> 8], self.tail.0[(steps as usize >> 8) + 1]];
        let beyond = near - ((u64::from(near - far) * (steps & 255)) >> 8) as u32;
        let mass = if sample == 0 {
            0
        } else if sample > max {
            TOTAL_MASS
        } else {
            std::hint::select_unpredictable(offset < 0, beyond, TOTAL_MASS - beyond)
        };
        // Each sample below has 1 more, so that none is impossible.
        mass + sample as u32
    }

    #[inline(always)]
    pub fn mass_of(self, sample: i32, max: i32) -> u32 {
        self.mass_below(sample + 1, max) - self.mass_below(sample, max)
    }
}
