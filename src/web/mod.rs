//! The workbench in a browser: a small server, and the page that it serves.
//!
//! `workbench` answers the page's requests from a session, and knows nothing of HTTP. `listener`, `guard`
//! and `routes` carry them.

mod address;
mod assets;
mod board;
mod guard;
mod listener;
mod markdown;
mod protocol;
mod routes;
mod shown;
mod token;
mod workbench;

use std::io;
use std::sync::Arc;

pub(crate) use address::Binding;
pub(crate) use workbench::Workbench;

use self::guard::Guard;
use self::routes::Site;
use crate::repl::{Watcher, Watching};
use crate::source::limits::STACK_BYTES;

/// Requests wait their turn for the one session, so more threads would only wait too.
const MAX_WORKING_THREADS: usize = 32;

/// A server that has its address, and answers once it is run.
pub(crate) struct Server {
    binding: Binding,
    token: String,
}

impl Server {
    pub(crate) fn new(binding: Binding) -> io::Result<Self> {
        let token = token::for_address(binding.address)?;
        Ok(Self { binding, token })
    }

    /// The address of the page on this machine.
    pub(crate) fn url(&self) -> String {
        format!("http://{}/{}/", self.binding.own_address(), self.token)
    }

    /// Its addresses for other devices. There are none on loopback.
    pub(crate) fn network_urls(&self) -> Vec<String> {
        let addresses = self.binding.network_addresses().into_iter();
        addresses
            .map(|address| format!("http://{address}/{}/", self.token))
            .collect()
    }

    /// Returns only if it cannot start.
    pub(crate) fn run(self, workbench: Workbench, watching: Watching) -> io::Result<()> {
        let workbench = Arc::new(workbench);
        let reloaded = workbench.clone();
        let watcher = Watcher::start(workbench.session(), watching, move |reply, mut session| {
            reloaded.show_reload(reply.clone(), &mut session);
        });
        let site = Site {
            guard: Guard::new(self.token, self.binding.name),
            workbench,
            watcher,
        };
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .thread_stack_size(STACK_BYTES)
            .max_blocking_threads(MAX_WORKING_THREADS)
            .build()?;
        runtime.block_on(listener::run(self.binding.listener, Arc::new(site)))
    }
}
