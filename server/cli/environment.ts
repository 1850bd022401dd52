/** What Kubernetes and Docker's links put into NAME_PORT for a service called NAME. */
const SERVICE_LINK = /^(tcp|udp|sctp):\/\//;

/** Drops the variables of ours that nobody meant as settings, and returns a warning for each that may look like one. */
export function tidyEnvironment(environment: NodeJS.ProcessEnv): string[] {
  const warnings: string[] = [];
  for (const [name, value = ''] of Object.entries(environment)) {
    const isLink = name.endsWith('_PORT') && SERVICE_LINK.test(value);
    // Deployment templates often define a variable and leave it empty.
    if (!name.startsWith('BACKPASS_') || (value !== '' && !isLink)) continue;
    delete environment[name];
    if (!isLink) continue;
    const cause = `${name}=${value} is ignored: it is no port, but the address that Kubernetes gives for a Service of that name.`;
    warnings.push(`${cause} Set "enableServiceLinks: false" in the pod's spec.`);
  }
  return warnings;
}
