/** The demo page in a real browser. Its topics are one file of tests, so that they share the browser and the server. */
import './demo/corrections.js';
import './demo/files.js';
import './demo/microphone.js';
import './demo/outages.js';
import './demo/playback.js';
import './demo/storage.js';
import './demo/vocabulary.js';
