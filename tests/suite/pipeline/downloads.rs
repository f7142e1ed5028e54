//! Downloads, from a server of the test's own on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use sha2::Digest;

use super::{PIPELINE, outputs, project_of};
use crate::support::{EDGES, Ran, Sandbox};

const DOWNLOADED: &str = "datasets/downloads/d/edges.csv";

fn answer(status: &str, headers: &str, length: usize, body: &str) -> String {
    format!(
        "HTTP/1.1 {status}\r\n{headers}Content-Length: {length}\r\nConnection: close\r\n\r\n{body}"
    )
}

fn whole(body: &str) -> String {
    answer("200 OK", "", body.len(), body)
}

fn cut_off() -> String {
    answer("200 OK", "", EDGES.len(), &EDGES[..40])
}

/// A project whose source is on a server that gives these answers in turn, and the last one from then on.
struct Served {
    sandbox: Sandbox,
    address: std::net::SocketAddr,
    /// The head of each.
    requests: Arc<Mutex<Vec<String>>>,
}

impl Served {
    fn new(pinned: bool, answers: Vec<String>) -> Self {
        let (listener, requests) = (
            TcpListener::bind("127.0.0.1:0").unwrap(),
            Arc::new(Mutex::new(Vec::new())),
        );
        let (address, seen) = (listener.local_addr().unwrap(), requests.clone());
        std::thread::spawn(move || {
            for (count, stream) in listener.incoming().flatten().enumerate() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
                seen.lock().unwrap().push(head.join("\n"));
                (&stream)
                    .write_all(answers[count.min(answers.len() - 1)].as_bytes())
                    .unwrap();
            }
        });
        let sum: String = sha2::Sha256::digest(EDGES)
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        let pin = if pinned {
            format!(", sha256: '{sum}'")
        } else {
            String::new()
        };
        Self {
            sandbox: project_of(&format!(
                "source: 'http://{address}/edges.csv', year: 2000{pin}"
            )),
            address,
            requests,
        }
    }

    fn run_online(&self, arguments: &str) -> Ran {
        let mut command = self.sandbox.command(arguments);
        // The environment may name a proxy, which must not see these requests.
        Ran::of(command.env_clear())
    }

    fn run_with(&self, variable: &str, value: &str) -> Ran {
        Ran::of(
            self.sandbox
                .command("run --only d")
                .env_clear()
                .env(variable, value),
        )
    }

    /// What each asked for.
    fn requests(&self) -> Vec<String> {
        self.requests
            .lock()
            .unwrap()
            .iter()
            .map(|head| head.split(' ').nth(1).unwrap().to_owned())
            .collect()
    }

    fn first_head(&self) -> String {
        self.requests.lock().unwrap()[0].to_lowercase()
    }
}

#[test]
fn a_redirect_is_followed_and_the_file_fetched_once() {
    let served = Served::new(
        true,
        vec![
            answer("302 Found", "Location: /moved.csv\r\n", 0, ""),
            whole(EDGES),
        ],
    );
    served.run_online("run").ends(0, &["1 year fitted"]);
    served.run_online("run --force").ok();
    assert_eq!(served.requests(), ["/edges.csv", "/moved.csv"]);
    assert_eq!(served.sandbox.read(DOWNLOADED), EDGES);
}

#[test]
fn a_missing_file_skips_the_dataset_unless_it_was_asked_for() {
    let served = Served::new(true, vec![answer("404 Not Found", "", 0, "")]);
    served
        .run_online("run")
        .ends(0, &["not recomputed", "404", "--mirror"]);
    assert_eq!(served.requests().len(), 1);
    served
        .run_online("run --only d")
        .ends(1, &["error: d: ", "404"]);
}

#[test]
fn a_cut_off_body_and_a_busy_server_are_tried_again() {
    let served = Served::new(
        true,
        vec![cut_off(), answer("503 Busy", "", 0, ""), whole(EDGES)],
    );
    served.run_online("run").ends(0, &["1 year fitted"]);
    assert_eq!(served.sandbox.read(DOWNLOADED), EDGES);
}

#[test]
fn a_body_that_is_always_cut_off_leaves_no_file() {
    let served = Served::new(false, vec![cut_off()]);
    served
        .run_online("run")
        .ends(0, &["not recomputed", "broke off"]);
    assert_eq!(
        (
            served.requests().len(),
            served.sandbox.files("datasets/downloads").len()
        ),
        (3, 0)
    );
}

#[test]
fn wrong_bytes_are_an_error_from_the_server_and_the_mirror_alike() {
    let wrong = EDGES.replace("700", "701");
    let served = Served::new(true, vec![whole(&wrong)]);
    served.run_online("run").ends(1, &["checksum mismatch"]);
    assert!(served.sandbox.files("datasets/downloads").is_empty());
    served.sandbox.write("mirror/edges.csv", wrong);
    served
        .run_online("run --mirror mirror")
        .ends(1, &["checksum mismatch", "mirror"]);
    served.sandbox.write("mirror/edges.csv", EDGES);
    served.run_online("run --mirror mirror").ok();
    assert_eq!(served.requests().len(), 1);
}

#[test]
fn without_a_pin_later_downloads_are_held_to_the_first() {
    let served = Served::new(
        false,
        vec![whole(EDGES), whole(&EDGES.replace("700", "701"))],
    );
    served.run_online("run").ok();
    served.sandbox.remove(DOWNLOADED);
    served.run_online("run").ends(1, &["checksum mismatch"]);
}

#[test]
fn offline_nothing_connects_and_committed_results_stay_as_they_are() {
    let served = Served::new(true, vec![whole(EDGES)]);
    let sandbox = &served.sandbox;
    sandbox.replace(PIPELINE, "figure_years: []", "figure_years: [2000]");
    served.run_online("run").ok();
    [".reweave", "datasets"]
        .into_iter()
        .for_each(|folder| sandbox.remove(folder));
    let committed = outputs(sandbox);
    sandbox.run("run").ends(0, &["not recomputed", "offline"]);
    served
        .run_online("run --offline --force")
        .ends(0, &["not recomputed"]);
    assert!(outputs(sandbox) == committed);

    sandbox.run("verify").ends(0, &["d: not checked"]);
    sandbox.run("verify --strict").ends(1, &["d: not checked"]);
    sandbox.replace("results/fits.csv", ",5,7,", ",5,8,");
    sandbox
        .run("verify")
        .ends(1, &["d: differs", "results/fits.csv"]);
    assert_eq!(served.requests().len(), 1);
}

#[test]
fn a_download_belongs_to_its_whole_address() {
    let next_year = EDGES.replace("700", "701");
    for (old, new) in [
        ("/edges.csv", "/2021/edges.csv"),
        ("/edges.csv", "/edges.csv?year=2021"),
    ] {
        let served = Served::new(false, vec![whole(EDGES), whole(&next_year)]);
        served.run_online("run").ok();
        served.sandbox.replace(PIPELINE, old, new);
        served
            .run_online("run --offline")
            .ends(0, &["not recomputed", "belongs to another address"]);
        served.run_online("run").ok();
        served.run_online("verify --strict").ok();
        assert_eq!(served.requests(), [old, new]);
        assert!(super::snapshot(&served.sandbox, "d", 2000).contains(&"C>D 701".to_owned()));
    }
}

#[test]
fn a_file_saved_by_name_serves_one_address_only() {
    let served = Served::new(false, vec![whole(EDGES)]);
    served.sandbox.write(DOWNLOADED, EDGES);
    served
        .run_online("run --offline")
        .ends(0, &["1 year fitted", "by its name alone"]);
    served
        .sandbox
        .replace(PIPELINE, "/edges.csv", "/2021/edges.csv");
    served
        .run_online("run --offline")
        .ends(0, &["not recomputed"]);
}

#[test]
fn a_web_page_is_neither_kept_nor_used() {
    let page = "<!DOCTYPE html>\n<html><body>Please log in</body></html>";
    let served = Served::new(false, vec![whole(page), whole(EDGES)]);
    served
        .run_online("run")
        .ends(0, &["not recomputed", "web page"]);
    assert!(!served.sandbox.has(DOWNLOADED));
    served.sandbox.write(DOWNLOADED, page);
    served.run_online("run").ends(0, &["1 year fitted"]);
}

#[test]
fn a_server_that_asks_for_a_long_wait_is_not_asked_again() {
    let busy = |seconds: u32| {
        answer(
            "429 Slow down",
            &format!("Retry-After: {seconds}\r\n"),
            0,
            "",
        )
    };
    let served = Served::new(true, vec![busy(3600), busy(0), whole(EDGES)]);
    served
        .run_online("run")
        .ends(0, &["not recomputed", "asks to wait 3600 s"]);
    served.run_online("run").ends(0, &["1 year fitted"]);
}

#[test]
fn a_promise_a_part_or_nothing_is_not_kept_as_the_file() {
    for (status, body) in [
        ("202 Accepted", EDGES),
        ("204 No Content", ""),
        ("206 Partial Content", &EDGES[..40]),
    ] {
        let served = Served::new(
            false,
            vec![answer(status, "Retry-After: 0\r\n", body.len(), body)],
        );
        served.run_online("run --only d").ends(1, &[&status[..3]]);
        assert!(!served.sandbox.has(DOWNLOADED));
        assert!(served.first_head().contains("accept-encoding: identity"));
    }
}

#[test]
fn plain_http_asks_its_own_proxy_for_the_whole_address() {
    let proxy = Served::new(true, vec![whole(EDGES)]);
    let served = Served::new(true, vec![whole(EDGES)]);
    served
        .run_with("http_proxy", &format!("http://me:secret@{}", proxy.address))
        .ok();
    assert!(
        proxy
            .first_head()
            .starts_with(&format!("get http://{}/edges.csv http/1.1", served.address))
    );
    assert!(
        proxy
            .first_head()
            .contains("proxy-authorization: basic bwu6c2vjcmv0")
    );
    assert!(served.requests().is_empty());
}

#[test]
fn a_socks_proxy_or_a_mistyped_one_never_leads_to_a_direct_connection() {
    let socks = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = socks.local_addr().unwrap();
    let greeting = std::thread::spawn(move || {
        let mut version = [0];
        std::io::Read::read_exact(&mut socks.accept().unwrap().0, &mut version).unwrap();
        version
    });
    let served = Served::new(true, vec![whole(EDGES)]);
    served
        .run_with("all_proxy", &format!("socks5h://{address}"))
        .ends(1, &["could not be downloaded"]);
    served
        .run_with("ALL_PROXY", &format!("sox://{address}"))
        .ends(1, &["`ALL_PROXY` is not the address"]);
    assert!(served.requests().is_empty());
    assert_eq!(greeting.join().unwrap(), [5]);
}

#[test]
fn a_password_is_decoded_for_the_server_and_never_shown_or_stored() {
    for answer in [whole(EDGES), answer("404 Not Found", "", 0, "")] {
        let served = Served::new(false, vec![answer]);
        served
            .sandbox
            .replace(PIPELINE, "http://", "http://me:sec%40ret@");
        let ran = served.run_online("run --verbose --only d");
        // It is `me:sec@ret`.
        assert!(
            served
                .first_head()
                .contains("authorization: basic bwu6c2vjqhjlda==")
        );

        let mut texts = served.sandbox.files("");
        texts.remove(PIPELINE);
        texts.insert(
            "the terminal".into(),
            (ran.stderr + &ran.stdout).into_bytes(),
        );
        for (place, text) in texts {
            assert!(
                !String::from_utf8_lossy(&text).contains("sec%40ret"),
                "{place}"
            );
        }
    }
}
