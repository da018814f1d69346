#include "isa95/nouns.h"

#include <string.h>

static const struct {
    const char *name, *space;
} VERSIONS[DAIS_N_VERSIONS] = {
    {"V0401", "http://www.wbf.org/xml/B2MML-V0401"},
    {"V05", "http://www.wbf.org/xml/B2MML-V05"},
    {"V0600", "http://www.mesa.org/xml/B2MML-V0600"},
    {"V0700", "http://www.mesa.org/xml/B2MML"},
};

#define P DAIS_FAMILY_RESOURCE
#define D DAIS_FAMILY_DEFINITION
#define R DAIS_FAMILY_WHOLE
#define T DAIS_FAMILY_TIMED
#define CAPABILITIES                                                                               \
    "CapabilityType ProcessSegmentID WorkMasterID PersonnelClassID PersonID EquipmentClassID "     \
    "EquipmentID PhysicalAssetClassID PhysicalAssetID MaterialClassID MaterialDefinitionID "       \
    "MaterialLotID MaterialSubLotID"

const DaisNoun DAIS_NOUNS[] = {
    {"PersonnelClass", "4567", P, "PERSONNEL CLASS"},
    {"Person", "4567", P, "PERSON"},
    {"EquipmentClass", "4567", P, "EQUIPMENT CLASS"},
    {"Equipment", "4567", P, "EQUIPMENT"},
    {"PhysicalAssetClass", "567", P, "PHYSICAL ASSET CLASS"},
    {"PhysicalAsset", "567", P, "PHYSICAL ASSET"},
    {"MaterialClass", "4567", P, "MATERIAL CLASS"},
    {"MaterialDefinition", "4567", P, "MATERIAL DEFINITION"},
    {"MaterialLot", "4567", P, "MATERIAL LOT"},
    {"MaterialSubLot", "4567", P, "MATERIAL SUBLOT"},
    {"QualificationTestSpecification", "456", D, "QUALIFICATION TEST"},
    {"EquipmentCapabilityTestSpec", "456", D, "EQUIPMENT CAPABILITY TEST"},
    {"PhysicalAssetCapabilityTestSpec", "56", D, "PHYSICAL ASSET CAPABILITY TEST"},
    {"MaterialTestSpec", "456", D, "MATERIAL TEST"},
    {"TestSpecification", "7", D, "TEST SPECIFICATION"},
    {"ProcessSegment", "4567", D, "PROCESS SEGMENT"},
    {"OperationsDefinition", "567", D, "OPERATIONS DEFINITION"},
    {"ProductDefinition", "456", D, "PRODUCT DEFINITION"},
    {"OperationsCapability", "567", T, "OPERATIONS CAPABILITY", DAIS_SPAN_OVERLAP, CAPABILITIES,
     DAIS_NOUN_CAPABILITY},
    {"ProductionCapability", "456", T, "PRODUCTION CAPABILITY", DAIS_SPAN_OVERLAP, CAPABILITIES,
     DAIS_NOUN_CAPABILITY},
    {"WorkCapability", "67", T, "WORK CAPABILITY", DAIS_SPAN_OVERLAP, CAPABILITIES,
     DAIS_NOUN_CAPABILITY | DAIS_NOUN_EXACT_REPLACES},
    {"OperationsSchedule", "567", T, "OPERATIONS SCHEDULE", DAIS_SPAN_OVERLAP,
     "OperationsType ProcessSegmentID OperationsDefinitionID"},
    {"ProductionSchedule", "456", T, "PRODUCTION SCHEDULE", DAIS_SPAN_OVERLAP,
     "ProductSegmentID ProductProductionRuleID"},
    {"OperationsPerformance", "567", T, "OPERATIONS PERFORMANCE", DAIS_SPAN_OVERLAP,
     "OperationsScheduleID OperationsRequestID OperationsDefinitionID ProcessSegmentID "
     "OperationsSegmentID"},
    {"ProductionPerformance", "456", T, "PRODUCTION PERFORMANCE", DAIS_SPAN_OVERLAP,
     "ProductionScheduleID ProductionRequestID ProductProductionRuleID ProcessSegmentID "
     "ProductSegmentID"},
    {"WorkAlert", "67", T, "WORK ALERT", DAIS_SPAN_STAMP, "Priority Category",
     DAIS_NOUN_NO_WILD_CHANGE},
    {"WorkAlertDefinition", "67", D, "WORK ALERT DEFINITION"},
    {"ResourceRelationshipNetwork", "67", R, "RESOURCE RELATIONSHIP NETWORK"},
    {"ResourceNetworkConnectionType", "67", R, "RESOURCE NETWORK CONNECTION TYPE"},
    {"WorkMaster", "67", R, "WORK MASTER"},
    {"WorkDirective", "67", R, "WORK DIRECTIVE"},
    {"WorkflowSpecification", "67", R, "WORKFLOW SPECIFICATION"},
    {"WorkflowSpecificationType", "6", R, "WORK FLOW SPECIFICATION TYPE"},
    {"WorkflowSpecificationNodeType", "7", R, "WORKFLOW SPECIFICATION NODE"},
    {"WorkflowSpecificationConnectionType", "7", R, "WORKFLOW SPECIFICATION CONNECTION TYPE"},
    {"WorkSchedule", "67", R, "WORK SCHEDULE", DAIS_SPAN_WITHIN, "WorkType"},
    {"JobList", "67", R, "JOB LIST", DAIS_SPAN_WITHIN, "WorkType"},
    {"WorkPerformance", "67", R, "WORK PERFORMANCE", DAIS_SPAN_WITHIN, "WorkType"},
    {"JobResponse", "67", R, "JOB RESPONSE", DAIS_SPAN_WITHIN, "WorkType"},
    {0},
};

/* In pairs. The elements' names go into stored ids. */
const DaisEnd DAIS_ENDS[] = {
    {"Person", "PersonnelClassID", DAIS_END_MANY, true},
    {"PersonnelClass", "PersonID", DAIS_END_MANY},
    {"Equipment", "EquipmentClassID", DAIS_END_MANY, true},
    {"EquipmentClass", "EquipmentID", DAIS_END_MANY},
    {"PhysicalAsset", "PhysicalAssetClassID", DAIS_END_MANY, true},
    {"PhysicalAssetClass", "PhysicalAssetID", DAIS_END_MANY},
    {"MaterialDefinition", "MaterialClassID", DAIS_END_MANY, true},
    {"MaterialClass", "MaterialDefinitionID", DAIS_END_MANY},
    {"MaterialLot", "MaterialDefinitionID", DAIS_END_ONE, true},
    {"MaterialDefinition", "MaterialLotID", DAIS_END_MANY},
    {"MaterialSubLot", "MaterialLotID", DAIS_END_ONE, true},
    {"MaterialLot", "MaterialSubLot", DAIS_END_NESTED},
    {"MaterialSubLot", "ParentSubLotID", DAIS_END_UNSAID, true},
    {"MaterialSubLot", "MaterialSubLot", DAIS_END_NESTED},
    {"Equipment", "EquipmentAssetMapping", DAIS_END_MAPPING, true},
    {"PhysicalAsset", "EquipmentAssetMapping", DAIS_END_MAPPING, true},
    {0},
};

const char *dais_version_name(DaisVersion version)
{
    return VERSIONS[version].name;
}

const char *dais_version_namespace(DaisVersion version)
{
    return VERSIONS[version].space;
}

DaisVersion dais_version_find(const char *text)
{
    DaisVersion version = 0;
    while (version < DAIS_N_VERSIONS && g_ascii_strcasecmp(text, VERSIONS[version].name) != 0 &&
           g_ascii_strcasecmp(text, VERSIONS[version].space) != 0)
        version++;
    return version;
}

bool dais_version_in(DaisVersion version, const char *digits)
{
    return strchr(digits, '4' + (int)version) != NULL;
}

const DaisNoun *dais_noun_find(const char *name)
{
    for (const DaisNoun *noun = DAIS_NOUNS; noun->name; noun++)
        if (g_str_equal(noun->name, name))
            return noun;
    return NULL;
}

const char *dais_noun_carrier(const DaisNoun *noun, DaisVersion version)
{
    if (version == DAIS_V0401 && g_str_equal(noun->name, "MaterialTestSpec"))
        return "QAMaterialTestSpec";
    if (version == DAIS_V0600 && g_str_equal(noun->name, "ResourceNetworkConnectionType"))
        return "ResourceNetworkConnectionInformation";
    return noun->name;
}

bool dais_noun_changes_by_wildcard(const DaisNoun *noun)
{
    return (noun->family == D || noun->family == T) && !(noun->flags & DAIS_NOUN_NO_WILD_CHANGE);
}

bool dais_words_have(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = words; at && length && (at = strstr(at, word)); at += length)
        if ((at == words || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}
