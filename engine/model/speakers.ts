/** The sizes of the speaker encoder. `models/speakers/README.md` gives its arithmetic. */
export const BANDS = 40;
/** 8 bits are too few for the first layer, so it takes each energy again, this much smaller, for what rounding left over. */
export const REMAINDER_GAIN = 250;
export const FRAME_WIDTH = 2 * BANDS;
export const LSTM_LAYERS = 3;
export const LSTM_WIDTH = 256;
/** Each layer's mean output, the last layer's last one, and the mean and the deviation of each band's level. */
export const STATISTICS = (LSTM_LAYERS + 1) * LSTM_WIDTH + 2 * BANDS;
export const HEAD_HIDDEN_WIDTH = 768;
export const HEAD_WIDTH = 128;
/** How much the original embedding counts in a print, beside the head's. */
export const ORIGINAL_GAIN = 1.8;
export const PRINT_WIDTH = 96;
