//! Settings whose values have names. A value has the same name after a flag, a pipeline key and a keyword.

pub trait Choice: Copy + Send + Sync + 'static {
    /// In the order in which help lists them.
    const ALL: &[Self];

    /// Its name, and then any other spellings.
    fn spellings(self) -> &'static [&'static str];

    fn name(self) -> &'static str {
        self.spellings()[0]
    }

    fn names() -> Vec<&'static str> {
        Self::ALL.iter().map(|value| value.name()).collect()
    }

    fn named(name: &str) -> Option<Self> {
        let mut values = Self::ALL.iter().copied();
        values.find(|value| value.spellings().contains(&name))
    }
}

/// Declares an enum that is a [`Choice`], with each variant's spellings after it. With `else` and a refusal, whose two
/// `{}` stand for the wrong name and the right ones, it can also be parsed.
macro_rules! choice {
    (
        $(#[$attribute:meta])*
        pub enum $choice:ident {
            $($(#[$about:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)+
        } $(else $refusal:literal)?
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub enum $choice {
            $(
                $(#[$about])*
                #[serde(rename = $name $(, alias = $alias)*)]
                $variant,
            )+
        }

        impl $crate::setting::Choice for $choice {
            const ALL: &[Self] = &[$(Self::$variant),+];

            fn spellings(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$name $(, $alias)*],)+
                }
            }
        }

        #[cfg(feature = "tasks")]
        impl clap::ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                $crate::setting::Choice::ALL
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                let (name, others) = $crate::setting::Choice::spellings(*self).split_first()?;
                Some(clap::builder::PossibleValue::new(name).aliases(others))
            }
        }

        $(impl std::str::FromStr for $choice {
            type Err = $crate::feedback::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                use $crate::setting::Choice;
                let refusal = || format!($refusal, name, Self::names().join(", "));
                Self::named(name).ok_or_else(|| Self::Err::invalid(refusal()))
            }
        })?
    };
}
pub(crate) use choice;
