"""All that is special to Kao & Shkolnik's ultracool dwarfs, apart from the general method."""
