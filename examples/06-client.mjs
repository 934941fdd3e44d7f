// A program with no kernel and no generated code. Start 01-counter.yaml first.
// Given a URL it joins that kernel, with the secret in SEN_TOKEN. Otherwise it joins those of this machine.
import { connect } from 'sen-ts/client';

const sen = await connect(process.argv[2]);
const counters = await sen.query('SELECT demo.Counter FROM my.bus');
if (counters.length === 0) console.log('Found no counter. Is 01-counter.yaml running?');

for (const counter of counters) {
  counter.onReached((value) => console.log(`${counter.name} reached ${value}`));
  await counter.setNextPaused(true);
  console.log(`${counter.name} is paused at ${counter.value}`);
  console.log(`add(100) gave ${await counter.add(100)}`);
  await counter.setNextPaused(false);
}

await sen.close();
