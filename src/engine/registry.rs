//! The engines that can be named.

use std::sync::Arc;

use super::{Engine, bnb, order, portfolio, sat, scan};
use crate::error::{Result, unknown_name};

/// The engines that can be named.
#[derive(Clone)]
pub(crate) struct Registry(pub Vec<Arc<dyn Engine>>);

impl Default for Registry {
    fn default() -> Self {
        Self(vec![
            Arc::new(portfolio::Auto),
            Arc::new(sat::Sat),
            Arc::new(bnb::Bnb),
            Arc::new(scan::Scan),
            Arc::new(order::Order),
        ])
    }
}

impl Registry {
    pub fn get(&self, name: &str) -> Result<Arc<dyn Engine>> {
        // From the back, so that a user's engine keeps its name if a later release takes it too.
        self.0.iter().rev().find(|engine| engine.name() == name).cloned().ok_or_else(|| {
            unknown_name(
                "engine",
                name,
                &self.0.iter().map(|engine| engine.name()).collect::<Vec<_>>(),
            )
        })
    }
}
