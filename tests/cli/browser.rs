//! Drives headless Chromium with real mouse and key events. It speaks the DevTools protocol over a
//! pair of pipes, so no port is opened.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Chromium reads commands from descriptor 3 and answers on 4. It cannot start its sandbox as root.
const LAUNCH: &str = r#"
    [ "$(id -u)" -eq 0 ] && set -- --no-sandbox "$@"
    exec timeout 600 "${CHROMIUM:-chromium}" --headless --remote-debugging-pipe --disable-gpu \
        --disable-quic --no-first-run --disable-background-networking --disable-component-update \
        --disable-sync --host-resolver-rules='MAP * ~NOTFOUND' "$@" 3<&0 4>&1 >/dev/null 2>&1"#;

/// A browser with one page.
pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    /// The address of each file that the page has asked for.
    pub requests: Vec<String>,
    _profile: TempDir,
}

impl Browser {
    /// Opens `url` in a window of this size.
    pub fn open(url: &str, [width, height]: [u32; 2]) -> Self {
        let profile = tempfile::tempdir().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", LAUNCH, "sh", &format!("--user-data-dir={}", profile.path().display())]);
        let mut process = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self {
            process,
            answers,
            session: None,
            calls: 0,
            requests: Vec::new(),
            _profile: profile,
        };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        let screen =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser.call("Emulation.setFocusEmulationEnabled", json!({"enabled": true}));
        browser.call("Runtime.enable", json!({}));
        browser.call("Page.enable", json!({}));
        browser.call("Network.enable", json!({}));
        browser.call("Page.navigate", json!({"url": url}));
        browser
    }

    /// How often a page has begun to load.
    pub fn loads(&mut self) -> usize {
        self.call("Browser.getVersion", json!({}));
        self.requests.iter().filter(|url| url.ends_with("/index.html")).count()
    }

    /// Sends a command and waits for its answer. An uncaught exception in the page, a dialog, or a
    /// request to a network fails the test.
    fn call(&mut self, method: &str, parameters: Value) -> Value {
        const ENDED: &str = "Chromium is missing or has ended; CHROMIUM can name its program";
        self.calls += 1;
        let mut command = json!({"id": self.calls, "method": method, "params": parameters});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        let commands = self.process.stdin.as_mut().unwrap();
        commands.write_all(format!("{command}\0").as_bytes()).expect(ENDED);
        loop {
            let mut bytes = Vec::new();
            self.answers.read_until(0, &mut bytes).unwrap();
            bytes.pop().expect(ENDED);
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            assert_ne!(message["method"], "Runtime.exceptionThrown", "{message}");
            assert_ne!(message["method"], "Page.javascriptDialogOpening", "{message}");
            if let Some(url) = message["params"]["request"]["url"].as_str() {
                let is_local = ["file:", "data:", "blob:"].iter().any(|kind| url.starts_with(kind));
                assert!(is_local, "it fetches {url}");
                self.requests.push(url.into());
            }
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
        }
    }

    /// The value of a JavaScript expression, in which `all(selector)` lists elements.
    #[track_caller]
    pub fn eval(&mut self, expression: &str) -> Value {
        let script = format!("(all => {expression})(css => [...document.querySelectorAll(css)])");
        let parameters = json!({"expression": script, "returnByValue": true, "awaitPromise": true});
        let mut answer = self.call("Runtime.evaluate", parameters);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// Waits until `condition` is true.
    #[track_caller]
    pub fn wait_for(&mut self, condition: &str) {
        let is_true = patiently(|| (self.eval(condition) == true).then_some(()));
        assert!(is_true.is_some(), "never true: {condition}");
    }

    /// The text of the first element that `selector` finds.
    #[track_caller]
    pub fn text(&mut self, selector: &str) -> String {
        self.eval(&format!("all({selector:?})[0].textContent")).as_str().unwrap().into()
    }

    /// The number of elements that `selector` finds.
    pub fn count(&mut self, selector: &str) -> u64 {
        self.eval(&format!("all({selector:?}).length")).as_u64().unwrap()
    }

    /// Moves the mouse to the middle of an element.
    #[track_caller]
    pub fn point_at(&mut self, selector: &str) {
        self.mouse(selector, &["mouseMoved"]);
    }

    /// Clicks the middle of an element.
    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        self.mouse(selector, &["mouseMoved", "mousePressed", "mouseReleased"]);
    }

    #[track_caller]
    fn mouse(&mut self, selector: &str, events: &[&str]) {
        let middle = self.eval(&format!(
            "{{ const [node] = all({selector:?});
                node.scrollIntoView({{block: 'center', inline: 'center'}});
                const box = node.getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2]; }}"
        ));
        for &event in events {
            let button = if event == "mouseMoved" { "none" } else { "left" };
            let (x, y) = (&middle[0], &middle[1]);
            let event = json!({"type": event, "x": x, "y": y, "button": button, "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Presses keys in turn, by their names such as `Tab`.
    pub fn press(&mut self, keys: &[&str]) {
        let codes =
            [("Tab", 9), ("Enter", 13), ("ArrowUp", 38), ("ArrowRight", 39), ("ArrowDown", 40)];
        for key in keys {
            let (_, code) = codes.into_iter().find(|(name, _)| name == key).unwrap();
            for event in ["keyDown", "keyUp"] {
                let event = json!({"type": event, "key": key, "windowsVirtualKeyCode": code});
                self.call("Input.dispatchKeyEvent", event);
            }
        }
    }

    /// Whether all of the first element that `selector` finds is within the window's height.
    #[track_caller]
    pub fn sees(&mut self, selector: &str) -> bool {
        let test = "({top, bottom}) => top > -1 && bottom < innerHeight + 1";
        self.eval(&format!("({test})(all({selector:?})[0].getBoundingClientRect())")) == true
    }

    /// Clicks an element, and returns the text that this puts on the clipboard.
    #[track_caller]
    pub fn copy(&mut self, selector: &str) -> String {
        let permissions = ["clipboardReadWrite", "clipboardSanitizedWrite"];
        self.call("Browser.grantPermissions", json!({"permissions": permissions}));
        self.click(selector);
        self.eval("navigator.clipboard.readText()").as_str().unwrap().into()
    }

    /// Clicks an element, and returns the text of the file `name` that this saves.
    #[track_caller]
    pub fn download(&mut self, selector: &str, name: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let behaviour = json!({"behavior": "allow", "downloadPath": folder.path()});
        self.call("Browser.setDownloadBehavior", behaviour);
        self.click(selector);
        let saved = || std::fs::read_to_string(folder.path().join(name)).ok();
        patiently(|| saved().filter(|text| !text.is_empty())).expect("the file is saved")
    }

    /// Types `text` into the element that has the focus.
    pub fn type_text(&mut self, text: &str) {
        self.call("Input.insertText", json!({"text": text}));
    }
}

/// What `attempt` gives, as soon as it gives anything within a minute or so.
pub fn patiently<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..6000).find_map(|_| {
        attempt().or_else(|| {
            std::thread::sleep(Duration::from_millis(10));
            None
        })
    })
}

impl Drop for Browser {
    /// Chromium ends when its pipe closes, which waiting for it does first.
    fn drop(&mut self) {
        let _ = self.process.wait();
    }
}
