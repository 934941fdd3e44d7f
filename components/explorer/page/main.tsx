import { render } from 'preact';
import { Explorer } from './model/explorer.js';
import { signIn } from './model/sign-in.js';
import { askForKernels, Uplink } from './model/uplink.js';
import { App } from './views/app.js';
import { Empty } from './views/parts.js';

const RETRY_MS = 1000;

async function start(): Promise<void> {
  const key = await signIn();
  const first = key === undefined ? 'refused' : await askForKernels(key);
  if (key !== undefined && typeof first !== 'string') {
    return render(<App explorer={new Explorer(new Uplink(key, first))} />, document.body);
  }
  if (first === 'lost') {
    setTimeout(() => void start(), RETRY_MS);
    return render(<Empty title="The explorer does not answer">This page goes on trying.</Empty>, document.body);
  }
  render(
    <Empty title="Sign in with the link in your terminal">
      Each link works once. The explorer prints the next one whenever one is used.
    </Empty>,
    document.body,
  );
}

// A new link that is pasted into this tab differs only in its fragment, which loads nothing.
addEventListener('hashchange', () => location.reload());
void start();
