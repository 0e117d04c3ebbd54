/* flags: -O2 */
#include "ordinary.h"
