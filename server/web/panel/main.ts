import { el } from './dom';
import { Link } from './link';
import { Target } from './target';
import { Capture } from './trace/capture';
import { TraceView } from './trace/view';
import { AnalogView } from './views/analog';
import { boardView } from './views/board';
import { canView } from './views/can';
import { messagesView } from './views/messages';
import { PinsView } from './views/pins';
import { RegistersView } from './views/registers';
import { RunBar } from './views/run-bar';
import { TerminalView } from './views/terminal';

/** The page's own address, which carries the token if there is one. */
function socketUrl(): string {
  const url = new URL(location.href);
  url.protocol = url.protocol.replace('http', 'ws');
  url.hash = '';
  return url.href;
}

const link = new Link(socketUrl());
const target = new Target(link);
// A fast signal floods its socket. On one of its own, it delays no control and loses no text.
const traceLink = new Link(socketUrl());
const capture = new Capture(target, traceLink);

document.body.append(
  new RunBar(target, traceLink).element,
  el(
    'main',
    {},
    el(
      'div',
      { class: 'wiring' },
      boardView(target),
      new PinsView(target, capture).element,
      new AnalogView(target).element,
    ),
    new TraceView(target, capture).element,
    new TerminalView(target).element,
    canView(target),
    new RegistersView(target).element,
  ),
  messagesView(target),
);
target.greeted.watch(() => document.body.classList.remove('offline'));
link.closed.watch(() => document.body.classList.add('offline'));
traceLink.failed.watch((message) => link.failed.emit(message));
link.connect();
traceLink.connect();
