import { describeEndToEnd } from './support/end-to-end.js';

describeEndToEnd('ws');
