"""Sets of photographs, which give a name and a camera's pose for each."""
