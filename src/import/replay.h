/* Plays a series into its tags in a loop, each sample stamped with the present. */
#pragma once

#include "import/series.h"

typedef struct DaisReplay DaisReplay;

/* The series' tags must have been committed. At speed 2 it plays twice as fast.
 * Every row is written, however far behind the replay falls. */
DaisReplay *dais_replay_start(DaisModel *model, const DaisSeries *series, double speed,
                              GError **error);
void dais_replay_stop(DaisReplay *replay);
