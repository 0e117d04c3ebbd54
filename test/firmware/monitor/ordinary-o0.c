/* flags: -O0 */
#include "ordinary.h"
