/* Qt asks UISettings for the theme's colours as it starts, and aborts if there is no such class. */
#include <windows.h>

enum { BACKGROUND, FOREGROUND };
enum { FIRST_OWN_METHOD = 6 }; /* Those of IUnknown and IInspectable come before. */

static HRESULT query_interface(void *self, void *id, void **out) { *out = self; return S_OK; }
static ULONG count_references(void *self) { return 1; }
#define METHODS(own) {query_interface, count_references, count_references, [FIRST_OWN_METHOD] = own}

static HRESULT get_colour(void *self, int kind, DWORD *bgra) {
    *bgra = kind == BACKGROUND ? 0xffffffff : kind == FOREGROUND ? 0x000000ff : 0xd77800ff;
    return S_OK;
}
static void *settings_methods[] = METHODS(get_colour);
static void *settings = settings_methods;

static HRESULT activate_instance(void *self, void **out) { *out = &settings; return S_OK; }
static void *factory_methods[] = METHODS(activate_instance);
static void *factory = factory_methods;

HRESULT DllGetActivationFactory(void *name, void **out) { *out = &factory; return S_OK; }
