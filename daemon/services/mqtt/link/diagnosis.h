/* Why a connection to the broker has failed, and what to try. Each text names its kind of fault
 * before its first colon or semicolon. */
#ifndef LCDMUX_MQTT_DIAGNOSIS_H
#define LCDMUX_MQTT_DIAGNOSIS_H

#include "services/mqtt/link/dial.h"

/* Whether the other end took the connection and any TLS handshake, and then closed it or talked
 * nonsense. A broker that knows no MQTT 5 may do either. */
bool diagnose_rebuff(const struct dial *dial);

/* From the dial's last result. */
void diagnose_failure(const struct dial *dial, bool was_online, struct error *error);

/* From the code of a CONNACK. A refused login, and nothing else, is ERROR_DENIED. */
void diagnose_refusal(int code, struct error *error);

#endif
