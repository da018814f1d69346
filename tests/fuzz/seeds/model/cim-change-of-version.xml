<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:c="urn:cim16#"><c:Bay r:ID="_b"><c:Bay.old>1</c:Bay.old></c:Bay></r:RDF>
<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:c="urn:cim17#"><c:Bay r:ID="_b"><c:Bay.new>2</c:Bay.new></c:Bay></r:RDF>
