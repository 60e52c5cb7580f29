/* Just enough declarations for the generated source to compile without Contiki-NG. */
#include "project-conf.h"

#include <stdint.h>

#define MAC_CONF_WITH_TSCH 1
#define ROUTING_CONF_NULLROUTING 1
#define CLOCK_SECOND 128
enum { LINK_OPTION_TX = 1, LINK_OPTION_RX = 2, LINK_OPTION_SHARED = 4 };
enum { LINK_TYPE_NORMAL, LINK_TYPE_ADVERTISING, ADDR_MANUAL, UIPBUF_ATTR_MAX_MAC_TRANSMISSIONS };

typedef unsigned long clock_time_t;
typedef union { uint8_t u8[8]; } linkaddr_t;
typedef struct { uint8_t bytes[8]; } uip_lladdr_t;
typedef struct { unsigned prefix; uip_lladdr_t iid; } uip_ipaddr_t;
struct tsch_slotframe;
struct mac { int (*on)(void); };

extern linkaddr_t linkaddr_node_addr;
extern const linkaddr_t tsch_broadcast_address;
extern const struct mac NETSTACK_MAC;

#define uip_ip6addr(address, first, ...) ((address)->prefix = (first))
#define uip_ds6_set_addr_iid(address, mac) ((address)->iid = *(mac))
int linkaddr_cmp(const linkaddr_t *a, const linkaddr_t *b);
struct tsch_slotframe *tsch_schedule_add_slotframe(uint16_t handle, uint16_t length);
void *tsch_schedule_add_link(struct tsch_slotframe *slotframe, uint8_t options, int type, const linkaddr_t *peer,
                             uint16_t timeslot, uint16_t offset, uint8_t replace);
void *tsch_queue_add_nbr(const linkaddr_t *mac);
void tsch_set_coordinator(int yes);
void *uip_ds6_addr_add(uip_ipaddr_t *address, unsigned long lifetime, uint8_t type);
void *uip_ds6_defrt_add(const uip_ipaddr_t *address, unsigned long lifetime);
int uipbuf_set_default_attr(uint8_t type, uint16_t value);
void uipbuf_clear_attr(void);
