"""What to paint over a page and where its input goes, for any toolkit. See docs/scene.md."""

from pdfmedia_core.monitor_layout import MonitorLayout

from ._scene.image import paint_image
from ._scene.items import Control, Fill, Item, ItemGroup, Picture, Region, Text
from ._scene.options import SceneOptions
from ._scene.page import Scene
from ._scene.transform import Transform
from ._scene.view import View
from ._scene.viewport import Viewport
from ._scene.window import WindowScene

__all__ = [
    "Control",
    "Fill",
    "Item",
    "ItemGroup",
    "MonitorLayout",
    "Picture",
    "Region",
    "Scene",
    "SceneOptions",
    "Text",
    "Transform",
    "View",
    "Viewport",
    "WindowScene",
    "paint_image",
]
