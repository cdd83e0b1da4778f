// A particle on its way to another rank is one record of words: its id, position
// and velocity, then its start, laps, species, residuals, shifting and triggers as they are stored.

const int VECTOR_WORDS = DIM == 2 ? 2 : 4, SPECIES_WORDS = GROUPS * GROUP_WORDS;
const int AT_POSITION = 1, AT_VELOCITY = 1 + DIM, AT_START = 1 + 2 * DIM, AT_LAPS = 1 + 3 * DIM;
const int AT_SPECIES = 1 + 4 * DIM, AT_RESIDUALS = AT_SPECIES + SPECIES_WORDS, AT_SHIFTING = AT_RESIDUALS + SPECIES_WORDS;
const int AT_TRIGGERS = AT_SHIFTING + SHIFTING_WORDS, RECORD_WORDS = AT_TRIGGERS + 4 * HAS_EVENTS;
