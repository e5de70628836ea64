/* Integer operations for machines that lack them, at each width from the word's up. */
#include "modes.h"

#if WORD_BITS <= 16 && BY_OCTETS
#define MODE qi
#include "integer.h"
#endif

#if WORD_BITS <= 16
#define MODE hi
#include "integer.h"
#endif

#if WORD_BITS <= 32
#define MODE si
#define HALF hi
#include "integer.h"
#endif

#define MODE di
#define HALF si
#include "integer.h"

#if HAS_TI
#define MODE ti
#define HALF di
#include "integer.h"
#endif
