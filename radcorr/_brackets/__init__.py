"""The method of brackets (Gonzalez and Moll): integrand → bracket series → series → closed form → check."""
