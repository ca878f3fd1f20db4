export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/**
 * Measures each of `contenders` once a round, and gives the median for each name.
 * Every round starts with another one, so that a change in the machine's load falls on all alike.
 */
export async function interleave(contenders, measure, rounds) {
  const entries = Object.entries(contenders)
  const samples = entries.map(() => [])
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const index = (round + turn) % entries.length
      samples[index].push(await measure(entries[index][1]))
    }
  }
  return Object.fromEntries(entries.map(([name], index) => [name, median(samples[index])]))
}

/** The nanoseconds of CPU time that one call takes, which other processes disturb less than the clock. */
function timeCalls(run, inputs, passes) {
  const start = process.cpuUsage()
  for (let pass = 0; pass < passes; pass++) {
    for (let index = 0; index < inputs.length; index++) {
      if (!run(inputs[index])) throw new Error('A timed function must return its result.')
    }
  }
  const { user, system } = process.cpuUsage(start)
  return ((user + system) * 1000) / (passes * inputs.length)
}

/** Warms a function up, and gives another that times it on `inputs` for about `milliseconds`. */
export function stopwatch(run, inputs, milliseconds = 40) {
  let passes = 1
  for (let warmUps = 0; warmUps < 4; ) {
    if (timeCalls(run, inputs, passes) * passes * inputs.length < milliseconds * 0.7e6) passes *= 2
    else warmUps++
  }
  return () => timeCalls(run, inputs, passes)
}
