//! Matching the arguments of a call to the parameters of a function, by Python's rules.

use itertools::Itertools;

use crate::text::unknown;

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub names: Vec<String>,
    /// The first so many have no default.
    pub required: usize,
    /// The first so many may be given by position. The others are keywords.
    pub positional: usize,
    /// Whether it takes any number of further arguments.
    pub is_variadic: bool,
}

/// Where an argument goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// To the parameter of this number.
    Named(usize),
    /// To `*more`.
    Rest,
}

/// An argument with its place. A call keeps them in the order in which they are evaluated.
#[derive(Clone, Debug)]
pub struct Bound<T> {
    pub place: Place,
    pub value: T,
}

impl Signature {
    /// Reads `g, j=1, *more, key=...`.
    pub fn read(parameters: &str) -> Self {
        let mut signature = Self::default();
        for parameter in parameters.split(", ").filter(|text| !text.is_empty()) {
            if parameter.starts_with('*') {
                signature.is_variadic = true;
                continue;
            }
            let name = parameter.split('=').next().unwrap_or(parameter);
            signature.names.push(name.to_owned());
            signature.required += usize::from(name == parameter);
            signature.positional += usize::from(!signature.is_variadic);
        }
        signature
    }

    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }

    /// The places of so many positional arguments and then of these keywords, or what is wrong.
    pub fn places(&self, positional: usize, keywords: &[&str]) -> Result<Vec<Place>, String> {
        if let Some(twice) = keywords.iter().duplicates().next() {
            return Err(format!("`{twice}` is given twice"));
        }
        let filled = positional.min(self.positional);
        let mut places = (0..filled).map(Place::Named).collect_vec();
        places.resize(positional, Place::Rest);
        for keyword in keywords {
            match self.place_of(keyword) {
                Some(place) if place >= filled => places.push(Place::Named(place)),
                Some(_) => return Err(format!("`{keyword}` is given twice")),
                None => {
                    let open = self.names[filled..].iter().map(String::as_str);
                    return Err(unknown("keyword", keyword, open));
                }
            }
        }
        let is_missing = |place: &usize| !places.contains(&Place::Named(*place));
        if let Some(missing) = (filled..self.required).find(is_missing) {
            return Err(format!("the argument `{}` is missing", self.names[missing]));
        }
        if positional > self.positional && !self.is_variadic {
            return Err("there are too many arguments".to_owned());
        }
        Ok(places)
    }
}

/// The arguments of a call, by parameter. A backend fills it with its own kind of value.
#[derive(Clone, Debug)]
pub struct Arguments<'s, T> {
    signature: &'s Signature,
    pub named: Vec<Option<T>>,
    pub rest: Vec<T>,
}

impl<'s, T> Arguments<'s, T> {
    pub fn new(signature: &'s Signature) -> Self {
        Self {
            signature,
            named: signature.names.iter().map(|_| None).collect(),
            rest: Vec::new(),
        }
    }

    /// Evaluates the arguments of a call in their order.
    pub fn evaluated<U, E>(
        signature: &'s Signature,
        arguments: &[Bound<U>],
        mut evaluate: impl FnMut(&U) -> Result<T, E>,
    ) -> Result<Self, E> {
        let mut evaluated = Self::new(signature);
        for Bound { place, value } in arguments {
            evaluated.put(*place, evaluate(value)?);
        }
        Ok(evaluated)
    }

    pub fn put(&mut self, place: Place, value: T) {
        match place {
            Place::Named(place) => self.named[place] = Some(value),
            Place::Rest => self.rest.push(value),
        }
    }

    /// An argument that may have been left out.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.named[self.signature.place_of(name)?].as_ref()
    }

    /// Those that were given, in the order of the parameters.
    pub fn given(&self) -> impl Iterator<Item = &T> {
        self.named.iter().flatten().chain(&self.rest)
    }

    pub fn try_map<U, E>(
        &self,
        mut convert: impl FnMut(&T) -> Result<U, E>,
    ) -> Result<Arguments<'s, U>, E> {
        let named = self.named.iter();
        Ok(Arguments {
            signature: self.signature,
            named: named
                .map(|value| value.as_ref().map(&mut convert).transpose())
                .try_collect()?,
            rest: self.rest.iter().map(convert).try_collect()?,
        })
    }
}

/// A required argument, by its place.
impl<T> std::ops::Index<usize> for Arguments<'_, T> {
    type Output = T;

    fn index(&self, place: usize) -> &T {
        self.named[place]
            .as_ref()
            .expect("binding gives every required parameter an argument")
    }
}
