"""3D elasticity of the block of concrete between two cracks."""
