// Polls `percolab web` and shows what it says. All text enters the page as text nodes, never as
// markup, and figures are images, which cannot run scripts.
'use strict';

const POLL_MILLISECONDS = 1000;
// Fits and figures cost more than the overview, so a running job's are redrawn less often.
const REDRAW_MILLISECONDS = 3000;
const PATIENCE_MILLISECONDS = 15000;

const token = new URLSearchParams(location.search).get('token');
const byId = (id) => document.getElementById(id);
const address = (path, query) => `${path}?${new URLSearchParams({...query, token})}`;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const quiet = (text) => element('p', {className: 'quiet'}, text);

// A line that breaks between its facts rather than inside one.
const facts = (list) => element('p', {className: 'quiet'},
    ...list.map((fact) => element('span', {className: 'fact'}, fact)));

// Words between backticks are commands to type.
const withCode = (text) =>
  text.split('`').map((part, i) => (i % 2 ? element('code', {}, part) : part));

// Rebuilds a part of the page only if its data changed, so that scrolling and selections stay.
const shownData = new Map();
function show(id, data, build) {
  const text = JSON.stringify(data);
  if (shownData.get(id) === text) return;
  shownData.set(id, text);
  byId(id).replaceChildren(...build(data));
}

async function ask(path, query, signal) {
  let response;
  try {
    response = await fetch(address(path, query), {signal});
  } catch {
    throw new Error(signal?.aborted ? 'The server is unreachable: it does not answer.' :
        '`percolab web` has stopped. Start it again and open the address it prints.');
  }
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function table({columns, rows}) {
  if (rows.length === 0) return [quiet('None yet.')];
  const line = (tag, cells) => element('tr', {}, ...cells.map((cell, i) =>
    element(tag, columns[i] === 'doubt' ? {className: 'doubt'} : {}, cell)));
  return [element('table', {},
      element('thead', {}, line('th', columns)),
      element('tbody', {}, ...rows.map((row) => line('td', row))))];
}

const titleOf = (job) => (job.name ? `${job.id} · ${job.name}` : `Job ${job.id}`);

function jobEntry(job, chosenId) {
  return element('a',
      {className: 'entry', href: `#job=${job.id}`, ariaCurrent: String(job.id === chosenId)},
      element('div', {className: 'row'},
          element('b', {}, titleOf(job)),
          element('span', {className: `state ${job.state}`}, job.state)),
      facts(job.summary.split(', ')),
      job.state === 'finished' ? '' : element('progress', {value: job.fraction}),
      facts(job.progress),
      job.reason ? quiet(job.reason) : '');
}

function workerEntry(worker) {
  return element('div', {className: 'entry'},
      element('div', {className: 'row'},
          element('b', {}, worker.host),
          element('span', {className: 'state'}, worker.rate)),
      facts(worker.details));
}

function figureEntry({caption, svg, problem}) {
  const image = problem ? element('p', {}, ...withCode(problem)) :
      element('img', {src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: caption});
  return element('figure', {}, image, element('figcaption', {}, caption));
}

function showOverview({server, jobs, workers}, chosenId) {
  byId('connection').textContent = `live · ${server}`;
  const hint = (text) => [element('p', {className: 'entry quiet'}, ...withCode(text))];
  show('jobs', [jobs, chosenId], () => jobs.length ?
      jobs.map((job) => jobEntry(job, chosenId)) : hint('None yet. Try `percolab submit --help`.'));
  show('workers', workers, () => workers.length ?
      workers.map(workerEntry) : hint('None connected. Start one with `percolab-worker`.'));
}

function showJob(job, details) {
  byId('job-title').textContent = titleOf(job);
  byId('job-summary').textContent = job.summary;
  show('downloads', job.id, (id) => ['results', 'sizes', 'estimates'].map((name) =>
    element('a', {href: address(`${name}.csv`, {job: id}), download: ''}, `↓ ${name}.csv`)));
  show('estimates', details.estimates, table);
  show('notes', details.notes, (notes) => notes.map((note) => element('li', {}, ...withCode(note))));
  show('p', details.ps, (ps) => ps.map((p, index) => element('option', {value: index}, p)));
  byId('p').value = details.p_index;
  byId('p').onchange = (event) => (location.hash = `job=${job.id}&p=${event.target.value}`);
  show('figures', details.figures, (figures) => figures.map(figureEntry));
  show('results', details.results, table);
}

let drawn = {view: null, version: null, time: 0};

async function refresh() {
  const choice = new URLSearchParams(location.hash.slice(1));
  const overview = await ask('overview', {}, AbortSignal.timeout(PATIENCE_MILLISECONDS));
  const job = overview.jobs.find(({id}) => id === choice.get('job')) ?? overview.jobs[0];
  showOverview(overview, job?.id);
  if (job) {
    const query = {job: job.id};
    if (job.id === choice.get('job') && choice.has('p')) query.p = choice.get('p');
    const view = JSON.stringify(query);
    const due = job.state !== 'running' || Date.now() - drawn.time > REDRAW_MILLISECONDS;
    if (view !== drawn.view || (job.version !== drawn.version && due)) {
      showJob(job, await ask('job', query));
      drawn = {view, version: job.version, time: Date.now()};
    }
  }
  byId('job').hidden = !job;
}

function showProblem(message) {
  show('problem', message, withCode);
  byId('problem').hidden = !message;
  document.body.classList.toggle('stale', Boolean(message));
  if (message) byId('connection').textContent = 'not live · trying again';
}

async function pollForever() {
  for (;;) {
    const wakeUp = new Promise((resolve) => {
      window.onhashchange = document.onvisibilitychange = resolve;
    });
    if (!document.hidden) {
      await refresh().then(() => showProblem(''), (error) => showProblem(error.message));
    }
    await Promise.race([wakeUp, new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS))]);
  }
}

pollForever();
