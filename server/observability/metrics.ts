import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { ErrorCode } from '../../clients/messages.js';
import { type Kernels, reportKernels } from '../../cluster-runtime/kernel-choice.js';
import type { ClusterStatus, RuntimeStatus } from '../../cluster-runtime/runtime.js';

export type Failure = ErrorCode | 'unauthorized' | 'forbidden_origin' | 'forbidden_host' | 'invalid_upload';

const LATENCY_BUCKETS = [0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5, 10];

/** One server's figures, for Prometheus. No label holds anything that a client chose. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly failures = this.counter(
    'refusals_total',
    'Requests refused and streams ended by an error',
    'reason',
  );
  readonly sessionsOpened = this.counter('sessions_opened_total', 'Sessions opened');
  readonly audioSeconds = this.counter('audio_seconds_total', 'Audio of the sessions that have closed');
  readonly workerFailures = this.counter('worker_failures_total', 'Workers that threw, hung, died or did not start');
  readonly blockLatency = new Histogram({
    name: 'backpass_block_latency_seconds',
    help: "From the arrival of a block's last sample to the sending of its diffs",
    buckets: LATENCY_BUCKETS,
    registers: [this.registry],
  });
  private readonly clusterLoad = this.gauge(
    'cluster_load',
    "Share of a cluster's recent time spent on jobs",
    'cluster',
  );
  private readonly clusterCounters = {
    jobs: this.counter('cluster_jobs_total', 'Shard jobs that a cluster has run', 'cluster'),
    jobsTakenOver: this.counter('cluster_jobs_taken_over_total', "Those that were another cluster's", 'cluster'),
  };
  private readonly shardBytes = this.gauge('cluster_shard_bytes', 'The tree nodes that a cluster owns', 'cluster');
  private readonly gauges = {
    sessions: this.gauge('sessions_open', 'Open sessions'),
    queueDepth: this.gauge('queue_depth', 'Jobs that wait for a worker'),
    workersInService: this.gauge('workers', 'Workers in service'),
    liveLoad: this.gauge('live_load', "Share of the workers' recent time spent on live streams"),
    overloadStep: this.gauge(
      'overload_step',
      'From 0, in which nothing is given up, to 4, which closes the newest streams',
    ),
    freeBytes: this.gauge('shared_memory_free_bytes', 'Room in the shared memory for sessions and vocabularies'),
  };

  showKernels(chosen: Kernels): void {
    const { kernels, instructionSet = '', kernelsReason = '' } = reportKernels(chosen);
    const labels = { kernels, instruction_set: instructionSet, reason: kernelsReason };
    this.gauge('kernels_info', 'Which kernels run, and why not the native ones', ...Object.keys(labels)).set(labels, 1);
  }

  countFailure(reason: Failure): void {
    this.failures.inc({ reason });
  }

  async respond(status: RuntimeStatus): Promise<Response> {
    for (const [name, gauge] of Object.entries(this.gauges)) gauge.set(status[name as keyof typeof this.gauges]);
    this.showClusters(status.clusters);
    const headers = { 'content-type': this.registry.contentType, 'cache-control': 'no-store' };
    return new Response(await this.registry.metrics(), { headers });
  }

  /** The workers count their own jobs, so the counters here start afresh from theirs. */
  private showClusters(clusters: readonly ClusterStatus[]): void {
    const counters = this.clusterCounters;
    for (const counter of Object.values(counters)) counter.reset();
    for (const [cluster, { load, shardBytes, jobs, jobsTakenOver }] of clusters.entries()) {
      this.clusterLoad.set({ cluster }, load);
      this.shardBytes.set({ cluster }, shardBytes);
      counters.jobs.inc({ cluster }, jobs);
      counters.jobsTakenOver.inc({ cluster }, jobsTakenOver);
    }
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `backpass_${name}`, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `backpass_${name}`, help, labelNames, registers: [this.registry] });
  }
}
