"""How a reader wants its scenes."""

from dataclasses import dataclass


@dataclass(kw_only=True)
class SceneOptions:
    """How a scene shares the page with its reader. Only `presenting` may change once the scene is made."""

    media_only: bool = False
    """Leave ordinary links, Tab and Enter to the reader."""
    controller: bool | None = None
    """Whether clips have a controller in this view. None follows the document."""
    patch_layers: bool = True
    """Draw the regions where the layers' states differ from those that the file starts with."""
    draw_posters: bool = True
    """Draw the appearances of media annotations and their buttons, which some renderers leave out."""
    presenting: bool = False
    """Leave Left, Right, Space and Backspace to the reader, even after a click on a clip."""
