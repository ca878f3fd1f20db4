import { BOUNDS, type Report, type Series } from './counters.ts'

function labelsOf({ method, route, status }: Series): string {
  const escaped = route.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')
  return `method="${method}",route="${escaped}",status="${status}"`
}

const countOf = (buckets: readonly number[]) => buckets.reduce((sum, count) => sum + count, 0)

function histogramOf(series: Series): string[] {
  const { buckets, seconds } = series
  const labels = labelsOf(series)
  return [
    ...buckets.map(
      (_, at) => `_bucket{${labels},le="${BOUNDS[at] ?? '+Inf'}"} ${countOf(buckets.slice(0, at + 1))}`,
    ),
    `_sum{${labels}} ${seconds}`,
    `_count{${labels}} ${countOf(buckets)}`,
  ]
}

/** Each sample is what follows the name on its line. */
function family(name: string, type: string, help: string, samples: readonly string[]): string {
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${samples.map((sample) => `${name}${sample}\n`).join('')}`
}

/** The report in the text format of Prometheus. */
export function prometheusText({ series, cpuSeconds, residentBytes }: Report): string {
  const counts = series.map((one) => `{${labelsOf(one)}} ${countOf(one.buckets)}`)
  return [
    family('http_requests_total', 'counter', 'Requests answered.', counts),
    family('http_request_duration_seconds', 'histogram', 'Time to an answer.', series.flatMap(histogramOf)),
    family('process_cpu_seconds_total', 'counter', 'User and system CPU time.', [` ${cpuSeconds}`]),
    family('process_resident_memory_bytes', 'gauge', 'Resident memory.', [` ${residentBytes}`]),
  ].join('')
}
