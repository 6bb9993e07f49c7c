//! The secret in the page's address.
//!
//! A page must go on when its server comes back, so a server that is started again at the same address and
//! from the same folder takes the token that it had. Tokens wait for that in files that only their user reads.

use std::fs;
use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::Path;
use std::time::Duration;

use rand::TryRng;
use rand::rngs::SysRng;
use tempfile::NamedTempFile;

use crate::chance::fingerprint;
use crate::repl::state_folder;

const TOKEN_BYTES: usize = 16;
/// A token is forgotten when no server has been started with it for so long.
const LIFETIME: Duration = Duration::from_secs(2 * 24 * 60 * 60);

pub(super) fn for_address(address: SocketAddr) -> io::Result<String> {
    let Some(folder) = state_folder().map(|state| state.join("tokens")) else {
        return random();
    };
    forget_old(&folder);
    let here = std::env::current_dir().unwrap_or_default();
    let key = fingerprint(&format!("{address} {}", here.display()));
    let file = folder.join(format!("{key:016x}"));
    let token = match fs::read_to_string(&file) {
        Ok(kept) if is_token(&kept) => kept,
        _ => random()?,
    };
    // Without the file, a restart only needs its new address to be opened.
    let _ = keep(&token, &folder, &file);
    Ok(token)
}

fn random() -> io::Result<String> {
    let mut bytes = [0; TOKEN_BYTES];
    SysRng
        .try_fill_bytes(&mut bytes)
        .map_err(|error| io::Error::other(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

fn is_token(text: &str) -> bool {
    text.len() == 2 * TOKEN_BYTES && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// A temporary file is private to its user from the start.
fn keep(token: &str, folder: &Path, file: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut draft = NamedTempFile::new_in(folder)?;
    draft.write_all(token.as_bytes())?;
    draft.persist(file)?;
    Ok(())
}

fn forget_old(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let written = entry.metadata().and_then(|metadata| metadata.modified());
        if written.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > LIFETIME)) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
