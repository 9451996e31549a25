//! Sets of the model's steps.

use std::sync::LazyLock;

use urlproof_engines::{Case, Setter, builtin};
use urlproof_spec::{Event, Role, Step, Tracer};

/// As a tracer, it collects the steps that are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StepSet {
    bits: [u64; 5],
}

/// The steps of the plainest URLs of each kind. They say nothing about why a case goes wrong.
pub(crate) static PLAIN: LazyLock<StepSet> = LazyLock::new(|| {
    let urls = [
        "a:a?a#a",
        "a:/a/",
        "a://a",
        "a://a?",
        "a://a#",
        "a:///",
        "ws:a",
        "ws://a/?",
        "file:",
        "file://a/",
        "file:///",
    ];
    let mut steps = StepSet::default();
    for case in
        urls.map(Case::new).into_iter().chain([Case::new("a:/").with_op(Setter::Pathname, "a")])
    {
        builtin::expected(&case, &mut steps);
    }
    steps
});

static NOT_ROUTINE: LazyLock<StepSet> =
    LazyLock::new(|| StepSet::of_all(|step| step.role() != Role::Routine));

impl StepSet {
    pub(crate) fn contains(&self, step: Step) -> bool {
        self.bits[step.index() / 64] & 1 << (step.index() % 64) != 0
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The steps that handle a special case or refuse.
    pub(crate) fn special_cases(&self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] & NOT_ROUTINE.bits[index]) }
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] & !other.bits[index]) }
    }

    /// The special cases that these steps raise, and those of a larger case did not.
    pub(crate) fn beyond(&self, larger: &Self) -> Self {
        static OF_BEING_SHORTER: LazyLock<StepSet> = LazyLock::new(|| {
            StepSet::of_all(|step| {
                step.anchor() == "concept-ipv4-parser" && step.number() == "10"
                    || step.anchor() == "concept-ipv6-serializer"
                    || step.anchor() == "path-state" && step.number() == "1.2.2"
            })
        });
        static OF_NUMBERS: LazyLock<StepSet> =
            LazyLock::new(|| StepSet::of_all(|step| step.anchor() == "ipv4-number-parser"));
        static REFUSING_IPV4: LazyLock<StepSet> = LazyLock::new(|| {
            StepSet::of_all(|step| {
                step.anchor() == "concept-ipv4-parser" && step.role() == Role::Refusal
            })
        });

        // An address with fewer parts, or a path that ends sooner, is nothing new. Nor is a number
        // that the larger case held too, in an address that was refused before it was read.
        let new = self.without(larger).without(&OF_BEING_SHORTER);
        if larger.without(&REFUSING_IPV4) == *larger { new } else { new.without(&OF_NUMBERS) }
    }

    fn of_all(is_member: impl Fn(Step) -> bool) -> Self {
        let mut steps = Self::default();
        Step::all().filter(|&step| is_member(step)).for_each(|step| steps.insert(step));
        steps
    }

    fn insert(&mut self, step: Step) {
        self.bits[step.index() / 64] |= 1 << (step.index() % 64);
    }
}

impl Tracer for StepSet {
    const VALIDATION: bool = false;

    fn step(&mut self, event: Event<'_>) {
        self.insert(event.step);
    }
}

/// The steps of the model that none of `cases` takes.
pub fn steps_not_taken(cases: impl IntoIterator<Item = Case>) -> Vec<Step> {
    let mut taken = StepSet::default();
    for case in cases {
        builtin::expected(&case, &mut taken);
    }
    Step::all().filter(|&step| !taken.contains(step)).collect()
}
