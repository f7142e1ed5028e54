//! One attempt at one address.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use ureq::http::Response;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Body, Proxy};

use super::wanted::Wanted;
use crate::feedback::{Failure, Progress};
use crate::read::FILE_LIMIT;
use crate::write::Staged;

/// A transfer may take any time, but not this long without a byte.
const PATIENCE: Duration = Duration::from_secs(20);

pub(super) enum Setback {
    /// Worth another attempt, after as long as the server asks for.
    Passing {
        why: String,
        wait: Option<Duration>,
    },
    Refused(String),
    Local(Failure),
}

fn passing(why: impl ToString) -> Setback {
    Setback::Passing {
        why: why.to_string(),
        wait: None,
    }
}

fn unanswered(error: ureq::Error) -> Setback {
    use ureq::Error::{BadUri, Http, TooManyRedirects};
    match (&error, error.to_string()) {
        (BadUri(_) | Http(_), _) => Setback::Refused("its address is not valid".to_owned()),
        (TooManyRedirects, why) => Setback::Refused(why),
        (_, why) if why.contains("UnknownIssuer") => Setback::Refused(format!(
            "{why}; behind a proxy, name its certificate with `SSL_CERT_FILE`"
        )),
        (_, why) => passing(why),
    }
}

/// The usual public roots, with the system's or, if they are set, those of `SSL_CERT_FILE` and `SSL_CERT_DIR`.
fn trusted_roots() -> RootCerts {
    let own = rustls_native_certs::load_native_certs();
    for error in &own.errors {
        tracing::warn!("some trusted certificates could not be loaded: {error}");
    }
    let all = own
        .certs
        .iter()
        .chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    all.map(|certificate| Certificate::from_der(certificate).to_owned())
        .into()
}

fn request(url: &str, proxy: Option<Proxy>, patience: Duration) -> Result<Response<Body>, Setback> {
    #[expect(
        deprecated,
        reason = "ring lacks post-quantum key exchange, which public, checksummed files do not need"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider)
        .root_certs(trusted_roots());
    let settings = ureq::Agent::config_builder()
        .proxy(proxy)
        .tls_config(tls.build())
        .user_agent(concat!("reweave/", env!("CARGO_PKG_VERSION")))
        // The checksum is that of the file, and not of a packed form of it.
        .accept_encoding("identity")
        .http_status_as_error(false)
        .timeout_resolve(Some(patience))
        .timeout_connect(Some(patience))
        .timeout_per_write(Some(patience))
        .timeout_per_read(Some(patience))
        .build();
    settings.new_agent().get(url).call().map_err(unanswered)
}

/// The client would pass over one that is mistyped, and connect without it.
fn named_proxy() -> Result<Option<Proxy>, Setback> {
    for (name, address) in std::env::vars_os() {
        let name = name.to_string_lossy();
        let is_proxy =
            ["http_proxy", "https_proxy", "all_proxy"].contains(&name.to_lowercase().as_str());
        if is_proxy && !address.is_empty() && Proxy::new(&address.to_string_lossy()).is_err() {
            return Err(Setback::Refused(format!(
                "`{name}` is not the address of a proxy; correct it"
            )));
        }
    }
    Ok(Proxy::try_from_env())
}

/// `Retry-After` is a number of seconds, or a date.
fn asked_wait(header: &str) -> Option<Duration> {
    if let Ok(seconds) = header.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date =
        chrono::NaiveDateTime::parse_from_str(header.trim(), "%a, %d %b %Y %H:%M:%S GMT").ok()?;
    let moment = UNIX_EPOCH + Duration::from_secs(date.and_utc().timestamp().try_into().ok()?);
    Some(moment.duration_since(SystemTime::now()).unwrap_or_default())
}

pub(super) fn transfer(wanted: &Wanted, path: &Path) -> Result<Staged, Setback> {
    receive(request(wanted.url, named_proxy()?, PATIENCE)?, wanted, path)
}

fn receive(response: Response<Body>, wanted: &Wanted, path: &Path) -> Result<Staged, Setback> {
    let why = format!("http status: {}", response.status().as_u16());
    match response.status().as_u16() {
        // The second is the same file from a proxy's store. Any other success is a promise, a part or nothing.
        200 | 203 => {}
        202 | 408 | 429 | 500.. => {
            let wait = response
                .headers()
                .get("retry-after")
                .and_then(|header| asked_wait(header.to_str().ok()?));
            return Err(Setback::Passing { why, wait });
        }
        _ => return Err(Setback::Refused(why)),
    }
    let too_large = || {
        Setback::Refused(format!(
            "it is past the limit of {} GiB on a file's size",
            FILE_LIMIT >> 30
        ))
    };
    let announced = response.body().content_length().unwrap_or(0);
    if announced > FILE_LIMIT {
        return Err(too_large());
    }

    let staged = Staged::in_new_folder(path).map_err(Setback::Local)?;
    let task = format!(
        "downloading {}",
        path.file_name().unwrap_or_default().display()
    );
    let progress = wanted
        .list
        .is_none()
        .then(|| Progress::new(task, announced));
    let mut body = response.into_body().into_reader();
    let mut buffer = vec![0; 1 << 16];
    let mut size = 0;
    while size <= FILE_LIMIT {
        let count = body
            .read(&mut buffer)
            .map_err(|error| passing(format!("the transfer broke off: {error}")))?;
        if count == 0 && wanted.is_replaced_by(staged.file()) {
            return Err(Setback::Refused(
                "the server sent a web page in its place".to_owned(),
            ));
        }
        if count == 0 {
            return Ok(staged);
        }
        staged
            .file()
            .write_all(&buffer[..count])
            .map_err(|error| Setback::Local(Failure::writing(path, error)))?;
        if let Some(progress) = &progress {
            progress.advance(count as u64);
        }
        size += count as u64;
    }
    Err(too_large())
}

#[cfg(test)]
mod tests {
    use std::io::BufRead;
    use std::net::TcpListener;

    use super::*;

    /// Fetches from a server on loopback that announces 12 bytes, and sends `sent` of them a tenth of a second apart.
    fn trickled(sent: usize) -> Result<Staged, Setback> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/a.csv", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            std::io::BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .find(String::is_empty);
            stream
                .write_all(b"HTTP/1.1 200 OK\r\nContent-Length: 12\r\n\r\n")
                .unwrap();
            for _ in 0..sent {
                std::thread::sleep(Duration::from_millis(100));
                stream.write_all(b"x").unwrap();
            }
            let _until_the_client_leaves = stream.read(&mut [0]);
        });
        let response = request(&url, None, Duration::from_secs(1))?;
        receive(
            response,
            &Wanted::default(),
            &tempfile::tempdir().unwrap().path().join("a.csv"),
        )
    }

    #[test]
    fn a_steady_transfer_may_outlast_the_patience_and_a_stalled_one_may_not() {
        assert!(trickled(12).is_ok());
        assert!(
            matches!(trickled(3), Err(Setback::Passing { why, .. }) if why.contains("broke off"))
        );
    }

    #[test]
    fn a_server_may_ask_for_a_wait_in_seconds_or_until_a_date() {
        assert_eq!(asked_wait("7"), Some(Duration::from_secs(7)));
        assert_eq!(
            asked_wait("Wed, 21 Oct 2015 07:28:00 GMT"),
            Some(Duration::ZERO)
        );
        assert_eq!(asked_wait("soon"), None);
    }
}
