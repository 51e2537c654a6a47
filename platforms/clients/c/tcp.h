#ifndef PINTWIN_TCP_H
#define PINTWIN_TCP_H

#include <pintwin/client.h>

/** Like pintwin_connect_to(), with a descriptor of at least `lowest` where there is one. Returns it, or -1.
 */
int pintwin_connect_socket(pintwin_client* client, const char* address, int lowest);

#endif
