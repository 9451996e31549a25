//! The steps of the standard that a trace can name.

use std::fmt;

use crate::STANDARD_URL;

/// A branch of one of the standard's algorithms.
///
/// Steps of the basic URL parser are numbered within their state. One numbered step can be several
/// `Step`s, where it has several outcomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Step(pub(crate) S);

/// How much a step says about a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Ordinary URLs take it.
    Routine,
    /// It handles a special case, and so is worth telling a reader about.
    Notable,
    /// It fails the parse, or stops a setter.
    Refusal,
}

impl Step {
    /// Every step, in the order of [`Step::index`].
    pub fn all() -> impl ExactSizeIterator<Item = Step> {
        TABLE.iter().map(|row| Step(row.step))
    }

    /// The place of this step in [`Step::all`]. It may change between releases.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The algorithm or state, as the standard names it.
    pub fn algorithm(self) -> &'static str {
        self.row().algorithm
    }

    /// The anchor of the algorithm or state, without `#`.
    pub fn anchor(self) -> &'static str {
        self.row().anchor
    }

    /// The number of the step under its anchor, such as `1.4.2`.
    pub fn number(self) -> &'static str {
        self.row().number
    }

    /// What the step does, as a clause in this project's words.
    pub fn summary(self) -> &'static str {
        self.row().summary
    }

    /// How much the step says about a result.
    #[inline]
    pub fn role(self) -> Role {
        self.row().role
    }

    /// The address of the algorithm or state.
    pub fn link(self) -> String {
        format!("{}#{}", self.row().page, self.anchor())
    }

    /// The name by which code picks this step out. A step that is newer than the list of names has
    /// that of the step that is most like it.
    #[doc(hidden)]
    #[inline]
    pub const fn id(self) -> StepName {
        self.0.to_name()
    }

    /// The step with this name.
    #[doc(hidden)]
    #[inline]
    pub const fn from(name: StepName) -> Self {
        Self(S::from_name(name))
    }

    /// The name of this very step as text, such as `PathDoubleDot`.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        self.row().name
    }

    #[inline]
    fn row(self) -> &'static Row {
        &TABLE[self.index()]
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&step_label(self.algorithm(), self.number()))
    }
}

/// A step's name for a reader. The origin's algorithm is a switch, whose branches have no numbers.
#[doc(hidden)]
pub fn step_label(algorithm: &str, number: &str) -> String {
    match (number.strip_prefix("blob "), number) {
        (Some(number), _) => format!("{algorithm} of a blob URL, step {number}"),
        (_, "special" | "file") => format!("{algorithm} of a {number} URL"),
        (_, "otherwise") => format!("{algorithm} of a non-special URL"),
        _ => format!("{algorithm}, step {number}"),
    }
}

struct Row {
    step: S,
    name: &'static str,
    page: &'static str,
    algorithm: &'static str,
    anchor: &'static str,
    number: &'static str,
    role: Role,
    summary: &'static str,
}

const HTML_LINKS: &str = "https://html.spec.whatwg.org/multipage/links.html";
const HTML_SEMANTICS: &str = "https://html.spec.whatwg.org/multipage/semantics.html";

macro_rules! steps {
    (
        $($page:ident: $($algorithm:literal $anchor:literal {
            $($name:ident $number:literal $role:ident $summary:literal)*
        })*)*
        ;
        $($later_page:ident: $($later_algorithm:literal $later_anchor:literal {
            $($later:ident like $like:ident $later_number:literal $later_role:ident $later_summary:literal)*
        })*)*
    ) => {
        /// The names of the steps. Users may match on all of them, so none can be added.
        #[doc(hidden)]
        #[allow(missing_docs, reason = "each has a summary in the table")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum StepName { $($($($name,)*)*)* }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum S { $($($($name,)*)*)* $($($($later,)*)*)* }

        impl S {
            #[inline]
            const fn to_name(self) -> StepName {
                match self {
                    $($($(Self::$name => StepName::$name,)*)*)*
                    $($($(Self::$later => StepName::$like,)*)*)*
                }
            }

            #[inline]
            const fn from_name(name: StepName) -> Self {
                match name { $($($(StepName::$name => Self::$name,)*)*)* }
            }
        }

        static TABLE: &[Row] = &[
            $($($(row!($page $algorithm $anchor $name $number $role $summary),)*)*)*
            $($($(row!($later_page $later_algorithm $later_anchor $later $later_number $later_role $later_summary),)*)*)*
        ];
    };
}

macro_rules! row {
    ($page:ident $algorithm:literal $anchor:literal $name:ident $number:literal $role:ident $summary:literal) => {
        Row {
            step: S::$name,
            name: stringify!($name),
            page: $page,
            algorithm: $algorithm,
            anchor: $anchor,
            number: $number,
            role: Role::$role,
            summary: $summary,
        }
    };
}

include!("step_table.rs");
