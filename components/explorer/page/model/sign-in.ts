import { Route } from '../../routes.js';

/** Kept for the tab alone: other programs may use this port later, and their pages would share `localStorage`. */
const STORED_KEY = 'sen.explorer.key';

/** Trades the ticket in the address for the key, or else gives the key that this tab has had. */
export async function signIn(): Promise<string | undefined> {
  const ticket = new URLSearchParams(location.hash.slice(1)).get('ticket');
  if (ticket !== null) {
    history.replaceState(null, '', location.pathname);
    const headers = { Authorization: `Bearer ${encodeURIComponent(ticket)}` };
    const response = await fetch(Route.signIn, { method: 'POST', headers }).catch(() => undefined);
    if (response?.ok) sessionStorage.setItem(STORED_KEY, await response.text());
  }
  return sessionStorage.getItem(STORED_KEY) ?? undefined;
}
