const byId = (id) => document.getElementById(id);

// The cookie has the token now, so it need not stay in the browser's history.
if (location.search) history.replaceState(null, "", location.pathname);

function complain(message) {
  byId("trouble").textContent = message;
  byId("trouble").hidden = !message;
  if (message) byId("trouble").scrollIntoView();
}

async function ask(address, body) {
  const response = await fetch(address, body === undefined ? {} : { method: "POST", body }).catch(() => null);
  if (!response) throw new Error(document.body.dataset.stopped);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

async function act(button, address, body = "{}") {
  button.disabled = true;
  document.body.ariaBusy = "true";
  try {
    location.assign((await (await ask(address, body)).json()).go);
  } catch (error) {
    complain(error.message);
    button.disabled = false;
    document.body.ariaBusy = null;
  }
}

addEventListener("pageshow", (event) => event.persisted && location.reload());
for (const button of document.querySelectorAll("[data-post]")) {
  button.onclick = () => (!button.dataset.ask || confirm(button.dataset.ask)) && act(button, button.dataset.post);
}

async function upload(files) {
  const places = [], faults = [];
  for (const file of files) {
    byId("sending").textContent = `${byId("sending").dataset.text} ${file.name}`;
    try {
      places.push((await (await ask(`/uploads?name=${encodeURIComponent(file.name)}`, file)).json()).go);
    } catch (error) {
      faults.push(error.message);
    }
  }
  if (!places.length) {
    byId("sending").textContent = byId("chooser").value = "";
    return complain(faults.join(" "));
  }
  sessionStorage.faults = faults.join(" ");
  location.assign(places[0]);
}

complain(sessionStorage.faults ?? "");
delete sessionStorage.faults;

if (byId("drop")) {
  byId("choose").onclick = () => byId("chooser").click();
  byId("chooser").onchange = (event) => upload([...event.target.files]);
  for (const name of ["dragover", "dragleave", "drop"]) {
    addEventListener(name, (event) => {
      event.preventDefault();
      byId("drop").classList.toggle("over", name === "dragover");
      if (name === "drop") upload([...event.dataTransfer.files]);
    });
  }
}

// Changes are sent with the state that they were made on. While one control keeps changing, as a list does under
// the arrow keys, each change replaces the one before, so the choices passed on the way leave no trace.
function watchReading(reading) {
  let state, changes = new Map(), version = 0, isBusy = false, typingUntil = 0;

  function valuesOf(control) {
    const boxes = [...control.querySelectorAll("input")];
    if (!boxes.length) return [control.value];
    const ticked = boxes.filter((box) => box.checked);
    const named = control.dataset.control === "only" && ticked.length ? boxes.filter((box) => !box.checked) : ticked;
    return named.length || !ticked.length ? named.map((box) => box.value) : [""];
  }

  function show(html) {
    const focus = document.activeElement.id;
    const kept = [...reading.querySelectorAll("[id]")].map((old) => [old.id, old.scrollLeft, old.scrollTop, old.open]);
    reading.innerHTML = html;
    for (const [id, scrollLeft, scrollTop, open] of kept) {
      if (byId(id)) Object.assign(byId(id), { scrollLeft, scrollTop }, open && { open });
    }
    byId(focus)?.focus({ preventScroll: true });
    byId("announcement").textContent = byId("said").textContent;
  }

  async function refresh() {
    reading.ariaBusy = String((isBusy = true));
    byId("load").disabled = true;
    try {
      let html, sent;
      while (sent !== version) {
        sent = version;
        const body = JSON.stringify({ state, changes: [...changes.values()] });
        html = await (await ask(`${reading.dataset.address}/reading`, body)).text();
        while (performance.now() < typingUntil) await new Promise((resume) => setTimeout(resume, 50));
      }
      complain("");
      show(html);
    } catch (error) {
      complain(error.message);
    }
    reading.ariaBusy = String((isBusy = false));
  }

  // A list collects typed letters for a second. If it were drawn anew meanwhile, the next letter would begin another word.
  reading.onkeydown = (event) => {
    if (event.target.matches("select") && event.key.length === 1) typingUntil = performance.now() + 1000;
  };
  reading.onchange = (event) => {
    const control = event.target.closest("[data-control]");
    if (!isBusy && [...changes.keys()].pop() !== control.id) {
      state = JSON.parse(byId("state").dataset.state);
      changes = new Map();
    }
    changes.delete(control.id);
    changes.set(control.id, { ...control.dataset, values: valuesOf(control) });
    version += 1;
    if (!isBusy) refresh();
  };
  reading.onclick = (event) => {
    if (event.target.id === "load") act(event.target, `${reading.dataset.address}/load`, byId("state").dataset.state);
  };
}

async function watchProgress(list) {
  try {
    const { phase, seconds } = await (await ask("/progress")).json();
    if (!list.querySelector(`[data-phase="${phase}"]`)) return location.reload();
    for (const step of list.children) step.ariaCurrent = step.dataset.phase === phase ? "step" : null;
    byId("seconds").textContent = `${seconds} s`;
    setTimeout(watchProgress, 400, list);
  } catch (error) {
    complain(error.message);
  }
}

if (byId("reading")) watchReading(byId("reading"));
if (byId("progress")) watchProgress(byId("progress"));
byId("view")?.addEventListener("submit", (event) => {
  event.preventDefault();
  act(event.target.querySelector("button"), "/report", JSON.stringify(Object.fromEntries(new FormData(event.target))));
});
