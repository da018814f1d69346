/* Tells a service manager that the daemon answers, as sd_notify(3) would. */
#pragma once

/* Does nothing unless $NOTIFY_SOCKET is set. A failure is logged. */
void dais_notify_ready(void);
